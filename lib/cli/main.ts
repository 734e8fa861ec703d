import { CommanderError } from 'commander'
import { isUnread } from './output.js'
import { createProgram } from './program.js'

const USAGE_MISTAKE = 2

/** Runs a command line. The exit code is 0 for success, 1 for a failure, and 2 for a line that was not understood. */
export async function main(args: string[]): Promise<never> {
  // The work goes on whatever becomes of its output: half of a run of migrations must not pass for all of it.
  let lost: Error | undefined
  process.stdout.on('error', (error: Error) => isUnread(error) || (lost = error))
  process.stderr.on('error', () => {})
  await run(args)
  // An app's files may have started timers or connections, which must not keep a finished command alive.
  for (const stream of [process.stdout, process.stderr])
    await new Promise((resolve) => stream.write('', resolve))
  if (lost && !process.exitCode) await failToPrint(lost)
  process.exit()
}

async function run(args: string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: 'user' })
  } catch (reason) {
    if (reason instanceof CommanderError) return void (process.exitCode = reason.exitCode && USAGE_MISTAKE)
    await fail(reason)
  }
}

async function failToPrint(cause: Error): Promise<void> {
  const { WaypostError } = await import('../support/errors.js')
  await fail(
    new WaypostError('CLI_OUTPUT_LOST', `The output could not be written: ${cause.message}.`, { cause }),
  )
}

async function fail(reason: unknown): Promise<void> {
  const { reportFailure } = await import('./failure.js')
  reportFailure(reason)
  process.exitCode = 1
}
