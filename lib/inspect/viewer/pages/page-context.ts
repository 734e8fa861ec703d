import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { html, type SafeHtml } from '../../../views/html.js'
import { shownPath } from '../../subject.js'
import { EDITORS } from '../options.js'

/** What every part of a page needs in order to make links. */
export interface PageContext {
  /** Where the viewer is mounted. */
  base: string
  /** Where the map is mounted. */
  appBase: string
  root: string
  editor: string | undefined
}

interface Source {
  /** Absolute, or from the root. */
  file: string
  line?: number | null
}

/** A file's name, as a link that opens the editor where there is one. */
export function sourceLink({ root, editor }: PageContext, { file, line }: Source, label?: string): SafeHtml {
  const absolute = resolve(root, file)
  const place = shownPath(root, absolute) + (line ? `:${line}` : '')
  if (!editor) return html`<span class="source" title="${place}">${label ?? place}</span>`
  const path = pathToFileURL(absolute).pathname.replaceAll('&', '%26')
  const href = (EDITORS[editor] ?? editor).replace('{file}', () => path).replace('{line}', String(line ?? 1))
  return html`<a class="source" href="${href}" title="Open ${place}">${label ?? place}</a>`
}
