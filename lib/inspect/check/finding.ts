import { sep } from 'node:path'
import type { RouteRecord } from '../../routing/route-record.js'
import { messageOf, WaypostError, type Place } from '../../support/errors.js'
import { applicationPlaces } from '../../support/stack-places.js'
import { rowId } from '../route-rows.js'
import { shownPath } from '../subject.js'

/** Something wrong with an application, as plain JSON. */
export interface Finding {
  severity: 'error' | 'warning'
  code: string
  /** The cause and the fix. */
  message: string
  file: string | null
  line: number | null
  /** The `id` of each row that it concerns. */
  routes: string[]
}

/** What one check reports. */
export interface Fault {
  error: unknown
  severity?: Finding['severity']
  records?: readonly RouteRecord[]
}

export function fault(code: string, detail: string, place?: Place, records?: readonly RouteRecord[]): Fault {
  return { error: new WaypostError(code, detail, { place }), records }
}

/** Errors first, then by place. A fault that several routes share is told once. */
export function findingsOf(faults: readonly Fault[], root: string): Finding[] {
  const findings = new Map<string, Finding>()
  for (const { error, severity = 'error', records = [] } of faults) {
    const known = error instanceof WaypostError ? error : undefined
    const place =
      known?.place ?? applicationPlaces((error as Error | undefined)?.stack)[0] ?? records[0]?.place
    const finding: Finding = {
      severity,
      code: known?.code ?? 'FILE_LOAD_FAILED',
      message: messageOf(error).replaceAll(root + sep, ''),
      file: place ? shownPath(root, place.file) : null,
      line: place ? (place.line ?? 1) : null,
      routes: [],
    }
    const key = JSON.stringify(finding)
    const { routes } = findings.get(key) ?? findings.set(key, finding).get(key)!
    for (const id of records.map(rowId)) if (!routes.includes(id)) routes.push(id)
  }
  return [...findings.values()].sort(
    (a, b) =>
      a.severity.localeCompare(b.severity) ||
      (a.file ?? '').localeCompare(b.file ?? '', 'en') ||
      (a.line ?? 0) - (b.line ?? 0),
  )
}
