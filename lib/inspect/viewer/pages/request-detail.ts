import { html, type SafeHtml } from '../../../views/html.js'
import { MOST_REQUESTS } from '../recording/recorder.js'
import type { Trace } from '../recording/trace.js'
import { jsonBlock } from './highlight.js'
import { sourceLink, type PageContext } from './page-context.js'
import { facts, isEmpty, page, stylesheet } from './parts.js'
import { queryAdvice } from './query-detail.js'
import { requestLine } from './request-list.js'
import { waterfall } from './waterfall.js'

/** A longer one may not fit its line in the list. */
const SHORT_URL = 30
const UNENDED = { open: 'Still open', aborted: 'Cut off before its answer was whole' }

export function requestPage(context: PageContext, trace: Trace | undefined): SafeHtml {
  const { base } = context
  return page({
    title: trace ? `${trace.method} ${trace.url}` : 'Request',
    base,
    head: stylesheet(base),
    nav: html`<a href="${base || '/'}#requests">Recent requests</a>`,
    body: html`<main class="single"><h1>${trace ? requestLine(trace) : 'Request'}</h1>
<div class="card detail">${requestDetail(context, trace)}</div></main>`,
  })
}

export function requestDetail(context: PageContext, trace: Trace | undefined): SafeHtml {
  if (!trace)
    return html`<p class="muted">This request is no longer kept. The viewer has the last ${MOST_REQUESTS} since the app started.</p>`
  const { id, at, route, failure, queries } = trace
  const name = route && (route.name ?? route.id)
  return html`<p class="outcome">
<span>${route?.place ? sourceLink(context, route.place, name) : name} ${outcomeOf(trace)}</span>
<a class="muted" href="${context.base}/requests/${id}" title="This request on a page of its own"><time datetime="${at.toISOString()}">${at.toTimeString().slice(0, 8)}</time></a></p>
${failure && html`<p class="note error">${failure.message} ${failure.place && sourceLink(context, failure.place)}</p>`}
${queries.map(queryAdvice)}
${waterfall(trace)}
${facts({ URL: trace.url.length > SHORT_URL ? html`<code>${trace.url}</code>` : undefined })}
${requestData(trace)}`
}

export function requestData({ params, body, requestHeaders, responseHeaders, state }: Trace): SafeHtml {
  const block = (value: unknown): unknown => (isEmpty(value) ? undefined : jsonBlock(value))
  const headers = (title: string, values: Record<string, unknown>): SafeHtml =>
    html`<details class="more"><summary>${title}</summary>${facts(values, 'headers')}</details>`
  return html`${facts({ Params: block(params), Body: block(body) })}
<div class="mores">${headers('Request headers', requestHeaders)}${state === 'open' ? '' : headers('Response headers', responseHeaders)}</div>`
}

function outcomeOf({ state, route, spans }: Trace): SafeHtml | string {
  if (state !== 'done') return UNENDED[state]
  const last = spans.find(({ ending }) => ending)
  if (!last) return route ? 'ended before its first step' : 'It reached no route.'
  return html`${last.ending === 'threw' ? 'failed in' : 'ended in'} the ${last.kind} <code>${last.name}</code>`
}
