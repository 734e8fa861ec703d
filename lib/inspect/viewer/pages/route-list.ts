import { html, type SafeHtml } from '../../../views/html.js'
import type { Finding } from '../../check/finding.js'
import type { RouteRow } from '../../route-rows.js'
import type { PageContext } from './page-context.js'
import { counted } from './parts.js'
import { findingNote, KINDS, routeItem } from './route-item.js'

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'ALL']

export function routeList(context: PageContext, rows: RouteRow[], findings: Finding[]): SafeHtml {
  const byRoute = groupBy(
    findings.flatMap((finding) => finding.routes.map((id) => ({ id, finding }))),
    ({ id }) => id,
  )
  const item = (row: RouteRow): SafeHtml =>
    routeItem(
      context,
      row,
      byRoute.get(row.id)?.map(({ finding }) => finding),
    )
  const general = findings.filter(({ routes }) => routes.length === 0)
  const toggles = (facet: 'method' | 'kind', values: string[], label: (value: string) => string): unknown[] =>
    values.map((value) =>
      toggle(facet, value, label(value), rows.filter((row) => row[facet] === value).length),
    )

  return html`<section id="routes" aria-labelledby="routes-title" tabindex="-1">
<div class="tools">
  <header class="heading">
    <h1 id="routes-title">Routes</h1>
    <span id="shown" class="muted" role="status">${counted(rows.length, 'route')}</span>
    <label class="filter scripted">
      <input id="filter" type="search" aria-label="Filter the routes" aria-keyshortcuts="/" placeholder="Filter by path, name, file or step" autocomplete="off" spellcheck="false">
      <kbd aria-hidden="true">/</kbd>
    </label>
  </header>
  <div class="toggles">
    <div role="group" aria-label="Verbs">${toggles('method', METHODS, String)}</div>
    <div role="group" aria-label="Kinds">${toggles('kind', Object.keys(KINDS), (kind) => KINDS[kind as RouteRow['kind']])}${toggle('findings', 'some', 'Findings', byRoute.size)}</div>
  </div>
</div>
${general.map((finding) => findingNote(context, finding))}
${groupsOf(rows).map((group) => html`<section class="group">${groupHeading(group)}<ul>${group.map(item)}</ul></section>`)}
<p id="no-routes" class="empty" ${rows.length > 0 ? 'hidden' : ''}>No route matches.</p>
</section>`
}

function toggle(facet: string, value: string, label: string, count: number): SafeHtml | undefined {
  if (count === 0) return undefined
  return html`<button type="button" aria-pressed="false" name="${facet}" value="${value}">${label} <b>${count.toLocaleString('en')}</b></button>`
}

/** A namespace's resources stay together, each where it was first declared. */
function groupsOf(rows: RouteRow[]): RouteRow[][] {
  const namespaces = groupBy(rows, ({ namespace }) => namespace).values()
  return [...namespaces].flatMap((members) => [...groupBy(members, ({ resource }) => resource).values()])
}

function groupHeading(group: RouteRow[]): SafeHtml {
  const { namespace, resource } = group[0]!
  const name = resource?.startsWith(`${namespace}/`) ? resource.slice(namespace.length + 1) : resource
  const title =
    namespace && name
      ? html`<span class="muted">${namespace} /</span> ${name}`
      : (name ?? (namespace || 'Top level'))
  return html`<h2>${title} <small>${name ? 'resource' : namespace && 'namespace'}</small></h2>`
}

function groupBy<T, Key>(items: T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}
