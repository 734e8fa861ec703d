import { html, type SafeHtml } from '../../../views/html.js'
import type { UrlMatch } from '../../match-url.js'
import type { RouteRow } from '../../route-rows.js'
import { jsonBlock } from './highlight.js'
import type { PageContext } from './page-context.js'
import { facts, isEmpty, status } from './parts.js'
import { routeItems } from './route-item.js'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS']

/** Without a script, the form asks for this page again with the match. What is to be sent has no name, and so stays out of the URL. */
export function tryForm(
  { base, appBase }: PageContext,
  query: URLSearchParams,
  match: SafeHtml | undefined,
): SafeHtml {
  const options = METHODS.map(
    (method) => html`<option ${method === query.get('method') ? 'selected' : ''}>${method}</option>`,
  )
  return html`<section id="try" aria-labelledby="try-title" tabindex="-1">
<header class="heading"><h2 id="try-title">Try a URL</h2></header>
<form id="try-form" action="${base || '/'}#try" data-app-base="${appBase}">
  <div class="request-line">
    <select id="method" name="method" aria-label="Verb">${options}</select>
    ${appBase && html`<span class="muted">${appBase}</span>`}
    <input id="url" name="url" value="${query.get('url')}" aria-label="Path" aria-keyshortcuts="t" placeholder="/posts/1" autocomplete="off" autocapitalize="off" spellcheck="false">
    <button class="unscripted">Match</button>
    <button id="send" class="scripted" type="button" aria-keyshortcuts="Control+Enter" title="Ctrl+Enter">Send</button>
  </div>
  <details id="extras" class="scripted">
    <summary>Body and headers</summary>
    <div class="extras">
      <label>Body as <select id="body-type"><option value="application/json">JSON</option><option value="application/x-www-form-urlencoded">Form</option></select></label>
      <label>Accept <select id="accept"><option value="application/json, */*;q=0.5">JSON</option><option value="text/html">HTML</option></select></label>
      <textarea id="body" rows="3" aria-label="Body" placeholder='{ "title": "Hello" }' spellcheck="false"></textarea>
      <textarea id="headers" rows="1" aria-label="Headers, one on each line" placeholder="Authorization: Bearer …" spellcheck="false"></textarea>
    </div>
  </details>
</form>
<div id="match" aria-live="polite">${match}</div>
<div id="response" aria-live="polite"></div>
</section>`
}

/** The route that the matcher chose, or why it chose none and which came nearest. */
export function matchResult(context: PageContext, match: UrlMatch, rows: RouteRow[]): SafeHtml {
  const { route, params, format, nearest } = match
  if (route) {
    const found = { Params: isEmpty(params) ? undefined : jsonBlock(params), Format: format }
    return html`<div class="card">${routeItems(context, rows, [route])}${facts(found)}</div>`
  }
  return html`<div class="card">
<p class="verdict">${status(match.status)} ${verdictOf(match)}</p>
${routeItems(context, rows, nearest)}</div>`
}

function verdictOf({ method, allowed, nearest, problem }: UrlMatch): string {
  if (problem) return problem
  if (allowed.length === 0) return `No route has this path. ${nearest.length > 0 ? 'The nearest:' : ''}`
  return `${method === 'OPTIONS' ? 'This path takes' : `This path has no ${method}. It takes`} ${allowed.join(', ')}.`
}
