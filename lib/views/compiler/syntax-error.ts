import { messageOf, WaypostError } from '../../support/errors.js'
import type { TemplateSource } from './template.js'

// A comment, the start of a block with its name, or the end of one.
const BLOCK_TAG = /\{\{~?(?:!--.*?--~?\}\}|!.*?\}\}|[#^][>*]?\s*([^\s~}]+)|(\/))/gs

/** Handlebars words its syntax errors in three ways, each with the line somewhere else. */
export function syntaxError(cause: unknown, { file, text }: TemplateSource): WaypostError {
  const message = messageOf(cause)
  const stated = Number((cause as { lineNumber?: number }).lineNumber ?? /on line (\d+)/.exec(message)?.[1])
  const open = message.endsWith("got 'EOF'") ? unclosedBlock(text) : undefined
  const detail = open
    ? `The block '${open.name}' is never closed. Add {{/${open.name}}}.`
    : message.replace(/ on line \d+| - \d+:\d+$/, '')
  const line = open?.line ?? (stated || undefined)
  return new WaypostError('VIEW_SYNTAX_ERROR', detail, { place: { file, line }, cause })
}

// The parser only knows that the file ended too soon.
function unclosedBlock(text: string): { name: string; line: number } | undefined {
  const open: RegExpExecArray[] = []
  for (const tag of text.matchAll(BLOCK_TAG)) {
    if (tag[1]) open.push(tag)
    else if (tag[2]) open.pop()
  }
  const last = open.at(-1)
  return last && { name: last[1]!, line: text.slice(0, last.index).split('\n').length }
}
