import { readFileSync, realpathSync } from 'node:fs'
import { sep } from 'node:path'
import type { Place } from '../../../support/errors.js'
import { html, type SafeHtml } from '../../../views/html.js'
import { highlight } from './highlight.js'
import { sourceLink, type PageContext } from './page-context.js'

const LINES_AROUND = 5
const LONGEST_LINE = 400
const SOURCE_FILE = /\.([cm]?[jt]sx?|hbs)$/

/** The lines around a place, if it is in one of the application's source files. */
export function sourceExcerpt(context: PageContext, place: Place): SafeHtml | undefined {
  const { file, line = 0 } = place
  const lines = linesOf(context.root, file)
  if (lines[line - 1] === undefined) return undefined
  const first = Math.max(line - LINES_AROUND, 1)
  const shown = lines.slice(first - 1, line + LINES_AROUND).map((text, index) => {
    const code = highlight(text.slice(0, LONGEST_LINE), file.endsWith('.hbs') ? 'template' : 'script')
    const number = first + index
    return number === line
      ? html`<mark data-line="${number}">${code}</mark>`
      : html`<span data-line="${number}">${code}</span>`
  })
  return html`<figure class="card excerpt"><figcaption>${sourceLink(context, place)}</figcaption><pre tabindex="0">${shown}</pre></figure>`
}

function linesOf(root: string, file: string): string[] {
  try {
    const isOwn = SOURCE_FILE.test(file) && realpathSync(file).startsWith(realpathSync(root) + sep)
    return isOwn ? readFileSync(file, 'utf8').trimEnd().split(/\r?\n/) : []
  } catch {
    // Moved or deleted since it was loaded.
    return []
  }
}
