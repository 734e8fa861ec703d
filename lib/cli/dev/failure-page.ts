import { readFileSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { isLocal } from '../../http/local-request.js'
import { formatPlace, type Place } from '../../support/errors.js'
import { escapeHtml } from '../../views/html.js'
import type { Failure } from '../failure.js'

const LINES_AROUND = 4

const STYLE = `
:root { color-scheme: light dark; --danger: light-dark(#b42318, #fda29b); --muted: light-dark(#55635f, #9fafab) }
body { max-width: 52rem; margin: 10vh auto; padding: 0 1.25rem; font: 1rem/1.6 system-ui, sans-serif; overflow-wrap: anywhere;
  background: light-dark(#f8faf9, #0f1514); color: light-dark(#17211f, #e6edeb) }
h1 { margin: .5rem 0 1.5rem; font-size: 1.5rem; line-height: 1.3; white-space: pre-wrap }
header, figcaption, pre { font: .875rem/1.7 ui-monospace, Menlo, Consolas, monospace }
header { color: var(--danger); font-weight: 700 }
p { color: var(--muted) }
figure { margin: 0 0 1.5rem; border: 1px solid light-dark(#d9e1de, #2f3b39); border-radius: .75rem; overflow: hidden; background: light-dark(#fff, #171f1e) }
figcaption { padding: .6rem 1rem; background: light-dark(#edf2f0, #222c2a) }
pre { display: grid; margin: 0; overflow-x: auto }
pre:not(:empty) { padding: .6rem 0 }
pre > * { padding-right: 1rem; color: inherit }
pre > ::before { content: attr(data-line); display: inline-block; width: 3rem; margin-right: 1rem; text-align: right; color: var(--muted) }
mark { background: color-mix(in srgb, var(--danger) 16%, transparent); box-shadow: inset 3px 0 var(--danger) }`

/** Answers for an app that is not running: a page for a browser, and a problem document for anything else. */
export function sendFailure(
  request: IncomingMessage,
  response: ServerResponse,
  given: Failure,
  pageEnding = '',
): void {
  const failure = isLocal(request) ? given : { detail: 'The app is not running. Its terminal says why.' }
  const isBrowser = (request.headers.accept ?? '').includes('text/html')
  response.writeHead(500, {
    'Content-Type': `${isBrowser ? 'text/html' : 'application/problem+json'}; charset=utf-8`,
    'Content-Security-Policy': "default-src 'self'; style-src 'unsafe-inline'",
    'Cache-Control': 'no-store',
  })
  response.end(isBrowser ? pageOf(failure) + pageEnding : JSON.stringify(problemOf(failure)))
}

function problemOf({ code, place, detail }: Failure): object {
  const where = place ? `${formatPlace(place)}  ` : ''
  return { type: 'about:blank', title: 'Internal Server Error', status: 500, code, detail: where + detail }
}

function pageOf({ code = 'Error', place, detail, trace }: Failure): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The app is not running</title>
<style>${STYLE}</style>
<main>
<header>${escapeHtml(code)}</header>
<h1>${escapeHtml(detail)}</h1>
${place ? `<figure><figcaption>${escapeHtml(formatPlace(place))}</figcaption><pre>${excerpt(place)}</pre></figure>` : ''}
${trace ? `<pre>${escapeHtml(trace)}</pre>` : ''}
<p>The app is not running. It starts again when you save a file, and this page reloads.</p>
</main>
</html>
`
}

function excerpt({ file, line }: Place): string {
  if (!line) return ''
  const first = Math.max(line - LINES_AROUND, 1)
  return linesOf(file)
    .slice(first - 1, line + LINES_AROUND)
    .map((text, index) => {
      const tag = first + index === line ? 'mark' : 'span'
      return `<${tag} data-line="${first + index}">${escapeHtml(text)}</${tag}>`
    })
    .join('')
}

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split(/\r?\n/)
  } catch {
    // It has been moved or deleted since.
    return []
  }
}
