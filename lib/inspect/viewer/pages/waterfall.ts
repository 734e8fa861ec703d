import { html, type SafeHtml } from '../../../views/html.js'
import { isLargeScan, isRepeated } from '../recording/query-groups.js'
import type { Interval, QueryGroup, Span, Trace } from '../recording/trace.js'
import { counted, milliseconds } from './parts.js'
import { queryDetail } from './query-detail.js'

/** Percent. Less would not be seen. */
const NARROWEST = 0.7

/** A row for each step, hook, query and view, on one time line. A query opens to show its plan. */
export function waterfall({ spans, queries, duration, omitted }: Trace): SafeHtml {
  const total = Math.max(duration, ...spans.map((span) => span.start + span.duration))
  const rows = [
    ...spans.map((span) => ({ start: span.start, row: spanRow(span, total) })),
    ...queries.map((group) => ({ start: group.calls[0]!.start, row: queryRow(group, total) })),
  ].sort((a, b) => a.start - b.start)
  if (rows.length === 0) return html``
  return html`<ol class="waterfall" aria-label="Waterfall">${rows.map(({ row }) => row)}</ol>
${omitted > 0 ? html`<p class="muted">And ${omitted.toLocaleString('en')} more, which were not kept.</p>` : ''}`
}

function spanRow(span: Span, total: number): SafeHtml {
  const { kind, name, ending, duration } = span
  return html`<li class="span" data-kind="${kind}" data-ending="${ending}">
<span class="label" title="${name}">${kind === 'hook' || kind === 'routing' ? '' : html`<small>${kind}</small> `}${name} ${ending && html`<b class="ending">${ending}</b>`}</span>
${bars([span], total)}<span class="time">${milliseconds(duration)}</span></li>`
}

function queryRow(group: QueryGroup, total: number): SafeHtml {
  const { collection, operation, count, calls, duration } = group
  const isFlagged = isRepeated(group) || isLargeScan(group)
  return html`<li data-kind="query" data-flagged="${isFlagged}"><details><summary class="span">
<span class="label" title="${collection}.${operation}">${collection}.${operation} ${count > 1 ? html`<b title="${counted(count, 'call')}">×${count}</b>` : ''}</span>
${bars(calls, total)}<span class="time">${milliseconds(duration)}</span></summary>
${queryDetail(group)}</details></li>`
}

// SVG, because its geometry is no inline style, which the page's policy forbids.
function bars(intervals: Interval[], total: number): SafeHtml {
  const rectangles = intervals.map(({ start, duration }) => {
    const width = Math.min(Math.max((duration / total) * 100, NARROWEST), 100)
    const x = Math.min((start / total) * 100, 100 - width)
    return html`<rect x="${x.toFixed(2)}%" width="${width.toFixed(2)}%" height="100%" rx="2"/>`
  })
  return html`<svg aria-hidden="true">${rectangles}</svg>`
}
