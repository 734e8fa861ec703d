import { missingRoute } from '../../route/direct-view.js'
import type { Subject } from '../subject.js'
import type { Fault } from './finding.js'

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
