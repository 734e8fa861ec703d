import { basename } from 'node:path'
import { html, type SafeHtml } from '../../../views/html.js'
import type { Finding } from '../../check/finding.js'
import type { RouteRow } from '../../route-rows.js'
import { sourceLink, type PageContext } from './page-context.js'
import { pattern, verb } from './parts.js'

export const KINDS: Record<RouteRow['kind'], string> = {
  file: 'Route file',
  view: 'Direct view',
  default: 'Default action',
  redirect: 'Redirect',
  mount: 'Mount',
  missing: 'Missing',
}

/** One route. Its path is a link that tries it. */
export function routeItem(context: PageContext, row: RouteRow, findings: Finding[] = []): SafeHtml {
  const { method, path, name, kind, model, routeFile, view, redirect, declaredAt } = row
  const query = new URLSearchParams({ method: method === 'ALL' ? 'GET' : method, url: path })
  const files = [routeFile, view].map(
    (file) => file && sourceLink(context, { file }, file.replace(/^app\//, '')),
  )
  const declared =
    declaredAt &&
    sourceLink(context, declaredAt, [basename(declaredAt.file), declaredAt.line ?? []].flat().join(':'))
  return html`<li class="route" data-method="${method}" data-kind="${kind}" data-findings="${findings.length > 0 ? 'some' : 'none'}">
${verb(method)}
<div class="address"><a class="path" href="${context.base || '/'}?${query}#try">${pattern(path)}</a> <span class="muted">${name}</span></div>
<div class="answer"><span><span class="kind">${KINDS[kind]}</span> ${model && html`<span class="model" title="Model">${model}</span>`}</span> ${files[0]} ${files[1]} ${redirect && html`<code>${redirect.status} → ${redirect.to}</code>`}</div>
<div class="chain">${chips('middleware', row.middleware)}${row.steps.flatMap((name) => chips(row.guards.includes(name) ? 'step' : 'step passive', [name]))}${chips('hook', row.hooks)}</div>
<div class="declared">${declared}</div>
${findings.map((finding) => findingNote(context, finding))}</li>`
}

/** Routes named by their ids, outside the main list. */
export function routeItems(context: PageContext, rows: RouteRow[], ids: string[]): SafeHtml {
  const named = ids.flatMap((id) => rows.find((row) => row.id === id) ?? [])
  return html`<ul class="picked">${named.map((row) => routeItem(context, row))}</ul>`
}

export function findingNote(
  context: PageContext,
  { severity, code, message, file, line }: Finding,
): SafeHtml {
  return html`<p class="note ${severity}"><b title="${severity}">${code}</b> ${message} ${file && sourceLink(context, { file, line })}</p>`
}

function chips(kind: string, names: string[]): SafeHtml[] {
  return names.map((name) => html`<span class="chip ${kind}" title="${kind}">${name}</span> `)
}
