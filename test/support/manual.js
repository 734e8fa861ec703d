import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { REPOSITORY } from './app.js'

const FENCE = /^```(\w+)(.*)\n([^]*?)^```$/gm
const PATH_COMMENT = /^(?:\/\/|\{\{!(?:--)?) ((?:app|scripts|test)\/[\w./-]+\.\w+)\b/

/** The fenced blocks of a page. `path` is set for one that starts with a comment naming its file. */
export function codeBlocks(page) {
  const text = readFileSync(join(REPOSITORY, page), 'utf8')
  return [...text.matchAll(FENCE)].map(({ 1: language, 2: tag, 3: code, index }) => ({
    language,
    tag: tag.trim(),
    code,
    path: PATH_COMMENT.exec(code)?.[1],
    line: text.slice(0, index).split('\n').length,
  }))
}
