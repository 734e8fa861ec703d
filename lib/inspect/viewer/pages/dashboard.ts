import { basename } from 'node:path'
import { html, type SafeHtml } from '../../../views/html.js'
import type { Finding } from '../../check/finding.js'
import type { RouteRow } from '../../route-rows.js'
import type { Trace } from '../recording/trace.js'
import type { PageContext } from './page-context.js'
import { page, stylesheet } from './parts.js'
import { requestList } from './request-list.js'
import { routeList } from './route-list.js'
import { tryForm } from './try-url.js'

interface Dashboard {
  rows: RouteRow[]
  findings: Finding[]
  traces: Trace[]
  query: URLSearchParams
  match: SafeHtml | undefined
}

/** The viewer's main page. The server draws all of it, and the script only adds filtering, sending and updates. */
export function dashboard(
  context: PageContext,
  { rows, findings, traces, query, match }: Dashboard,
): SafeHtml {
  const { base, root } = context
  return page({
    title: `Routes of ${basename(root)}`,
    base,
    head: html`${stylesheet(base)}<script type="module" src="${base}/assets/main.js"></script>`,
    nav: html`<a href="#routes">Routes</a><a href="#try">Try</a><a href="#requests">Requests</a>
      <a class="apart" href="${base}/routes.json">JSON</a><a href="${base}/openapi.json">OpenAPI</a>`,
    body: html`<main class="dashboard">
${routeList(context, rows, findings)}
<div class="side">
${tryForm(context, query, match)}
<section id="requests" aria-labelledby="requests-title" tabindex="-1">
  <header class="heading">
    <h2 id="requests-title">Recent requests</h2>
    <span id="connection" class="muted" role="status"></span>
    <label class="live scripted"><input id="live" type="checkbox" checked> Live</label>
  </header>
  ${requestList(traces, base)}
  <p class="empty">No requests yet. Send one from here, or use the app in another tab.</p>
</section>
</div>
</main>`,
  })
}
