import { CannotEdit } from './source.js'

/** A line of a view, which goes just before a closing tag. */
export interface Markup {
  line: string
  /** `</header>` */
  before: string
}

export function addMarkup(text: string, { line, before }: Markup): string {
  if (text.includes(line)) return text
  if (text.includes('\uFFFD')) throw new CannotEdit('it is not saved as UTF-8')
  const lines = text.split(/(?<=\n)/)
  const index = lines.findIndex((one) => one.trim() === before)
  if (index < 1) throw new CannotEdit(`it has no line with only ${before} on it`)
  const [indent] = /^[\t ]*/.exec(lines[index]!)!
  const eol = text.includes('\r\n') ? '\r\n' : '\n'
  return lines.toSpliced(index, 0, indent + (indent.includes('\t') ? '\t' : '  ') + line + eol).join('')
}

export function removeMarkup(text: string, { line }: Markup): string {
  if (text.includes(line) && text.includes('\uFFFD')) throw new CannotEdit('it is not saved as UTF-8')
  const lines = text.split(/(?<=\n)/).filter((one) => one.trim() !== line)
  return lines.join('').replaceAll(line, '')
}
