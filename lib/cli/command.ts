import { InvalidArgumentError, type Command } from 'commander'
import { suggest } from '../support/suggest.js'
import { style } from './output.js'

export interface CommandHelp {
  /** One line, in lower case and without a full stop. */
  summary: string
  /** More, for the command's own help. */
  details?: string
  /** Command lines without the leading `waypost`. */
  examples: [string, ...string[]]
}

/** Declares a command under `parent`. `usage` is its name and arguments: `import <collection> <file>`. */
export function addCommand(
  parent: Command,
  usage: string,
  { summary, details, examples }: CommandHelp,
): Command {
  const command = parent.command(usage).summary(summary)
  const sentence = `${summary[0]!.toUpperCase()}${summary.slice(1)}.`
  command.description(details ? `${sentence} ${details}` : sentence)
  command.showHelpAfterError(`Run '${lineOf(command)} --help' for the usage.`)
  return addExamples(command, examples)
}

export function addExamples(command: Command, examples: string[]): Command {
  const title = style.bold(examples.length > 1 ? 'Examples:' : 'Example:')
  return command.addHelpText('after', `\n${title}\n${examples.map((line) => `  waypost ${line}`).join('\n')}`)
}

/** A parser for an option that takes a whole number. */
export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(
      `Give a whole number ${most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`}.`,
    )
  }
}

/** A parser for an option that takes one of a few words. */
export function oneOf<Word extends string>(...words: Word[]): (text: string) => Word {
  return (text) => {
    if (words.includes(text as Word)) return text as Word
    throw new InvalidArgumentError(suggest(text, words).trim())
  }
}

function lineOf(command: Command): string {
  return command.parent ? `${lineOf(command.parent)} ${command.name()}` : command.name()
}
