import type { Subject } from '../subject.js'
import { brokenRoutes, missingLayouts } from './broken-routes.js'
import { findingsOf, type Fault, type Finding } from './finding.js'
import { unguardedWrites } from './unguarded-writes.js'

/** Everything that reading an application shows to be wrong. `earlier` are the faults met while loading it. */
export async function check(subject: Subject, earlier: readonly Fault[] = []): Promise<Finding[]> {
  const faults = [
    ...earlier,
    ...brokenRoutes(subject),
    ...missingLayouts(subject),
    ...unguardedWrites(subject),
  ]
  return findingsOf(faults, subject.root)
}
