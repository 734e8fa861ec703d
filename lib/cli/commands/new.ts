import type { Command } from 'commander'
import { addCommand, oneOf } from '../command.js'
import type { NewOptions } from '../new/answers.js'

export function declareNew(program: Command): void {
  addCommand(program, 'new', {
    summary: 'make an app',
    details: 'On a terminal, it asks about what the flags leave open.',
    examples: ['new my-app', 'new my-api --api --database postgres --yes'],
  })
    .argument('[folder]', 'where to make it: a new or empty folder')
    .option('-d, --database <kind>', 'sqlite (the default) or postgres', oneOf('sqlite', 'postgres'))
    .option('--api', 'answer in JSON only, with no views')
    .option('--no-install', 'do not run npm install')
    .option('--no-git', 'do not start a git repository')
    .option('-y, --yes', 'ask nothing, and take the defaults')
    .option('--dry-run', 'list the files, and write none')
    .action(async (folder: string | undefined, options: NewOptions) =>
      (await import('../new/new-app.js')).newApp(folder, options),
    )
}
