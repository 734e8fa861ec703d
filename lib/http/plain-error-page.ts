import { escapeHtml } from '../views/html.js'
import type { ProblemDocument } from './problem.js'

const STYLE = `:root{color-scheme:light dark}body{font:1rem/1.5 system-ui,sans-serif;max-width:44rem;margin:15vh auto;padding:0 1.5rem}
h1{font-size:1.5rem}h1 span{opacity:.6}pre{overflow:auto;font-size:.8rem}`

/** The page for an app that has no error view, or whose error view fails. */
export function plainErrorPage({ status, title, detail, stack }: ProblemDocument): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${status} ${escapeHtml(title)}</title>
<style>${STYLE}</style>
<main>
<h1><span>${status}</span> ${escapeHtml(title)}</h1>
${detail ? `<p>${escapeHtml(detail)}</p>` : ''}
${stack ? `<pre>${escapeHtml(stack)}</pre>` : ''}
</main>
</html>
`
}
