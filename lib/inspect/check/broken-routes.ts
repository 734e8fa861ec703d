import { missingRoute } from '../../route/direct-view.js'
import { missingLayout } from '../../views/view-errors.js'
import type { Subject } from '../subject.js'
import { fault, type Fault } from './finding.js'

/** Routes whose file or steps did not load, and routes with neither a file nor a view. */
export function brokenRoutes(subject: Subject): Fault[] {
  return subject.endpoints.flatMap(({ record, source, failure }) => {
    const faults: Fault[] = failure ? [{ error: failure, records: [record] }] : []
    if (record.kind === 'route' && source === 'view' && !subject.findView(record.file)) {
      const error = missingRoute(record, subject.routesPath, subject.viewFile(record.file))
      faults.push({ error, records: [record] })
    }
    return faults
  })
}

/** Layouts that the map names. Each is reported once, at the first route that has it. */
export function missingLayouts({ views, endpoints, findView, viewFile }: Subject): Fault[] {
  if (!views) return []
  const records = endpoints.map(({ record }) => record)
  const known = [...views.files().keys()].flatMap((name) => /^layouts\/(.+)/.exec(name)?.[1] ?? [])
  return [...new Set(records.map(({ layout }) => layout))].flatMap((name) => {
    if (!name || findView(`layouts/${name}`)) return []
    const users = records.filter(({ layout }) => layout === name)
    const { code, detail } = missingLayout(name, viewFile(`layouts/${name}`), known)
    return fault(code, detail, users[0]!.place, users)
  })
}
