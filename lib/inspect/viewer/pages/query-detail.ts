import { html, type SafeHtml } from '../../../views/html.js'
import { isLargeScan, isRepeated } from '../recording/query-groups.js'
import type { QueryGroup } from '../recording/trace.js'
import { highlight, jsonBlock } from './highlight.js'
import { counted, facts } from './parts.js'

const READS = /^(get|find|first|count|distinct)/

export function queryDetail({ filter, rows, count, error, plan }: QueryGroup): SafeHtml {
  const all = {
    [count > 1 ? 'First filter' : 'Filter']: filter === undefined ? undefined : jsonBlock(filter),
    Rows: rows.toLocaleString('en'),
    Error: error,
    Index: plan && (plan.index ?? 'none'),
    SQL: plan?.sql && html`<pre>${highlight(plan.sql, 'sql')}</pre>`,
    Parameters: plan?.parameters && jsonBlock(plan.parameters),
    Plan: plan?.steps.length ? html`<pre>${plan.steps.join('\n')}</pre>` : undefined,
    'In JavaScript': plan?.leftover.join(', ') || undefined,
  }
  return facts(all, 'plan')
}

/** What is wrong with a query, and what to do about it. */
export function queryAdvice(group: QueryGroup): SafeHtml {
  const { collection, operation, count, plan } = group
  const note = (text: string): SafeHtml =>
    html`<p class="note warning"><b>${collection}.${operation}</b> ${text}</p>`
  const cure = READS.test(operation)
    ? 'Load them at once, with include() or $in.'
    : 'Use insertMany, updateMany or deleteMany.'
  return html`${isRepeated(group) ? note(`ran ${count} times. ${cure}`) : ''}${
    isLargeScan(group)
      ? note(
          `scans ${counted(plan!.scanned, 'document')}. Index what it filters or sorts by, or give it a limit.`,
        )
      : ''
  }`
}
