import type { Command } from 'commander'
import { addCommand } from '../command.js'

export function declareConsole(program: Command): void {
  addCommand(program, 'console', {
    summary: 'open a JavaScript prompt with the models and db loaded',
    details: 'Given a script, by --eval or on standard input, it prints the last value and ends.',
    examples: ['console', "console --eval 'Post.count()'"],
  })
    .option('-e, --eval <code>', 'run this and end')
    .action(async (options: { eval?: string }) =>
      (await import('../console/console.js')).openConsole(options),
    )
}
