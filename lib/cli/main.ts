import { CommanderError } from 'commander'
import { createProgram } from './program.js'

const USAGE_MISTAKE = 2

/** Runs a command line. The exit code is 0 for success, 1 for a failure, and 2 for a line that was not understood. */
export async function main(args: string[]): Promise<void> {
  process.stdout.on('error', leaveIfUnread)
  try {
    await createProgram().parseAsync(args, { from: 'user' })
  } catch (reason) {
    if (reason instanceof CommanderError) return void (process.exitCode = reason.exitCode && USAGE_MISTAKE)
    const { reportFailure } = await import('./failure.js')
    reportFailure(reason)
    process.exitCode = 1
  }
}

// `waypost routes | head` closes the pipe early, which is no fault.
function leaveIfUnread(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error
  process.exit()
}
