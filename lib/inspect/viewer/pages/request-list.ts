import { html, type SafeHtml } from '../../../views/html.js'
import { isLargeScan, isRepeated } from '../recording/query-groups.js'
import type { Trace } from '../recording/trace.js'
import { counted, milliseconds, status, verb } from './parts.js'

/** The script fills in an item when it is opened. Without one, the item links to a page of its own. */
export function requestList(traces: Trace[], base: string): SafeHtml {
  const items = traces.map(
    (
      trace,
    ) => html`<li id="request-${trace.id}" data-state="${trace.state}" data-sent-as="${trace.requestHeaders['x-request-id']}"><details>
<summary>${requestLine(trace)}</summary>
<div class="detail"><a href="${base}/requests/${trace.id}">Show the waterfall</a></div>
</details></li>`,
  )
  return html`<ol id="request-list">${items}</ol>`
}

export function requestLine(trace: Trace): SafeHtml {
  const { state, queries } = trace
  const calls = queries.reduce((sum, { count }) => sum + count, 0)
  return html`<span class="request">
${state === 'done' ? status(trace.status) : html`<span class="status">${state === 'open' ? 'open' : 'cut'}</span>`}
${verb(trace.method)}
<span class="url" title="${trace.url}">${trace.url}</span>
${queries.some(isRepeated) ? html`<span class="flag">repeated</span>` : ''}
${queries.some(isLargeScan) ? html`<span class="flag">scan</span>` : ''}
<span class="muted calls">${calls > 0 ? counted(calls, 'query', 'queries') : ''}</span>
<span class="time">${state === 'open' ? '' : milliseconds(trace.duration)}</span></span>`
}
