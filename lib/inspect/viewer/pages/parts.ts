import { html, type SafeHtml } from '../../../views/html.js'

const SIGNPOST = 'M14 2h4v3h7l5 4.5-5 4.5h-7v2h7v9h-7v5h-4v-5H7l-5-4.5L7 16h7v-2H7V5h7z'
const ICON = `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path fill="#0d9488" d="${SIGNPOST}"/></svg>`)}`

interface Page {
  title: string
  /** Where the viewer is. */
  base: string
  head: SafeHtml
  nav: SafeHtml
  body: SafeHtml
}

export function page({ title, base, head, nav, body }: Page): SafeHtml {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title}</title>
<link rel="icon" href="${ICON}">
${head}
</head>
<body data-base="${base}">
<header class="bar">
  <a class="brand" href="${base || '/'}"><svg viewBox="0 0 32 32" aria-hidden="true"><path d="${SIGNPOST}"/></svg>Waypost</a>
  <nav aria-label="Viewer">${nav}</nav>
</header>
${body}
</body>
</html>
`
}

export function stylesheet(base: string): SafeHtml {
  return html`<link rel="stylesheet" href="${base}/assets/viewer.css">`
}

export function verb(method: string): SafeHtml {
  return html`<span class="verb" data-verb="${method}">${method}</span>`
}

export function status(code: number): SafeHtml {
  return html`<span class="status" data-class="${Math.floor(code / 100)}">${code}</span>`
}

/** A route's path, with its parameters picked out. It may break before a slash. */
export function pattern(path: string): SafeHtml[] {
  return path
    .split('/')
    .slice(1)
    .map((segment) => (/^[:*]/.test(segment) ? html`<wbr>/<var>${segment}</var>` : html`<wbr>/${segment}`))
}

export function milliseconds(time: number): string {
  if (time >= 1000) return `${(time / 1000).toFixed(2)} s`
  return time < 0.05 ? '<0.1 ms' : `${time.toFixed(time < 100 ? 1 : 0)} ms`
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`
}

/** Names and their values. Those with no value are left out. */
export function facts(values: Record<string, unknown>, className = ''): SafeHtml {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== null)
  return html`<dl class="facts ${className}">${given.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0)
}
