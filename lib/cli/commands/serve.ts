import { availableParallelism } from 'node:os'
import type { Command } from 'commander'
import { addCommand, wholeNumber } from '../command.js'
import type { DevOptions } from '../dev/dev-server.js'
import type { StartOptions } from '../serve/start.js'

const MOST_WORKERS = 256

export function declareDev(program: Command): void {
  const command = addCommand(program, 'dev', {
    summary: 'serve the app while you work on it',
    details: 'It restarts when code changes, and reloads the browser.',
    examples: ['dev', 'dev --port 4000 --seed'],
  })
  withAddress(command, 'this machine only')
    .option('--seed', 'run app/seeds.ts first, if the database is empty')
    .action(async (options: DevOptions) => (await import('../dev/dev-server.js')).develop(options))
}

export function declareStart(program: Command): void {
  const command = addCommand(program, 'start', {
    summary: 'serve the app in production',
    details: 'On SIGTERM it finishes the open requests first.',
    examples: ['start', 'start --port 8080 --workers 4'],
  })
  withAddress(command, 'every interface')
    .option('-w, --workers <count>', "serve from this many processes, or 'auto' for one a core", (text) =>
      text === 'auto' ? availableParallelism() : wholeNumber(1, MOST_WORKERS)(text),
    )
    .action(async (options: StartOptions) => (await import('../serve/start.js')).start(options))
}

function withAddress(command: Command, defaultHost: string): Command {
  return command
    .option('-p, --port <number>', 'the port (default: PORT, or 3000)', wholeNumber(0, 65535))
    .option('-H, --host <address>', `the address to listen on (default: HOST, or ${defaultHost})`)
}
