import { findModules } from '../../support/app-modules.js'
import type { Subject } from '../subject.js'
import { brokenRoutes } from './broken-routes.js'
import { brokenViews, missingViews } from './broken-views.js'
import { deadRoutes } from './dead-routes.js'
import { findingsOf, type Fault, type Finding } from './finding.js'
import { reachedSources } from './reached-sources.js'
import { spreadBodies } from './spread-bodies.js'
import { unguardedWrites } from './unguarded-writes.js'
import { unreachedRouteFiles, unreachedViews } from './unreached-files.js'

/** Everything that reading an application shows to be wrong. `earlier` are the faults met while loading it. */
export async function check(subject: Subject, earlier: readonly Fault[] = []): Promise<Finding[]> {
  const routeFiles = findModules(subject.routesPath)
  const sources = reachedSources(subject, routeFiles)
  const faults = [
    ...earlier,
    ...brokenRoutes(subject),
    ...deadRoutes(subject),
    ...brokenViews(subject),
    ...missingViews(subject, sources),
    ...unreachedRouteFiles(subject, routeFiles, sources),
    ...unreachedViews(subject, sources),
    ...unguardedWrites(subject),
    ...spreadBodies(sources),
  ]
  return findingsOf(faults, subject.root)
}
