import { CommanderError } from 'commander'
import { createProgram } from './program.js'

const USAGE_MISTAKE = 2

/** Runs a command line. The exit code is 0 for success, 1 for a failure, and 2 for a line that was not understood. */
export async function main(args: string[]): Promise<never> {
  process.stdout.on('error', leaveIfUnread)
  await run(args)
  // An app's files may have started timers or connections, which must not keep a finished command alive.
  for (const stream of [process.stdout, process.stderr])
    await new Promise((resolve) => stream.write('', resolve))
  process.exit()
}

async function run(args: string[]): Promise<void> {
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
