import type { Command } from 'commander'
import { addCommand } from '../command.js'
import { declareGenerators } from './generate.js'

export function declareDestroy(program: Command): void {
  const destroy = addCommand(program, 'destroy', {
    summary: 'undo a generator',
    details: 'It removes the files and the lines that the generator wrote, and never touches the database.',
    examples: ['destroy scaffold post', 'destroy auth --dry-run'],
  })
  const words = { verb: 'remove', force: 'also remove what has been edited, or is still in use' }
  declareGenerators(destroy, words, async (kind, order) =>
    (await import('../generate/destroy.js')).destroy(kind, order),
  )
}
