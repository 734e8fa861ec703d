import { sep } from 'node:path'
import type { RouteRecord } from '../../routing/route-record.js'
import type { Place } from '../../support/errors.js'
import { missingLayout, missingView } from '../../views/view-errors.js'
import type { Subject } from '../subject.js'
import { fault, type Fault } from './finding.js'
import type { Choice, SourceFacts } from './source-facts.js'

/** Views and layouts that the map or a Route names outright. A host app's engine finds layouts in its own way. */
export function missingViews(subject: Subject, sources: Map<string, SourceFacts>): Fault[] {
  const { views, endpoints, routesPath } = subject
  if (!views) return []
  const known = [...views.files().keys()]
  const layouts = known.flatMap((name) => /^layouts\/(.+)/.exec(name)?.[1] ?? [])

  function verify(of: Choice['of'], name: string, place: Place | undefined, records: RouteRecord[]): Fault[] {
    const view = of === 'layout' ? `layouts/${name}` : name
    if (subject.findView(view)) return []
    const file = subject.viewFile(view)
    const { code, detail } =
      of === 'layout' ? missingLayout(name, file, layouts) : missingView(name, file, known)
    return [fault(code, detail, place, records)]
  }

  const records = endpoints.map(({ record }) => record)
  const inMap = [...new Set(records.map(({ layout }) => layout))].flatMap((name) => {
    const users = records.filter(({ layout }) => layout === name)
    return name ? verify('layout', name, users[0]!.place, users) : []
  })
  const inRoutes = [...sources].flatMap(([file, { choices }]) =>
    choices.flatMap(({ of, pattern: [name, ...unknown], line, isOwn }) => {
      if (!isOwn || !name || unknown.length > 0 || !file.startsWith(routesPath + sep)) return []
      const users = endpoints.filter(({ routeFile }) => routeFile === file).map(({ record }) => record)
      return verify(of, name, { file, line }, users)
    }),
  )
  return [...inMap, ...inRoutes]
}

/** Syntax errors, and whatever a view names that does not exist. */
export function brokenViews({ views, endpoints, findView }: Subject): Fault[] {
  const records = endpoints.map(({ record }) => record)
  const errors = views?.check(records.flatMap(({ name }) => name ?? [])) ?? []
  return errors.map((error) => ({
    error,
    records: records.filter(({ file }) => file && error.place && findView(file) === error.place.file),
  }))
}
