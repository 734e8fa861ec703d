import { nearest } from '../../support/suggest.js'
import type { Subject } from '../subject.js'
import { fault, type Fault } from './finding.js'
import { reachedViews } from './reached-views.js'
import type { SourceFacts } from './source-facts.js'

const KEEP = 'If it is used in a way that cannot be seen, start its name with _.'

/** Files of the routes folder that no route maps and no loaded file imports. */
export function unreachedRouteFiles(
  subject: Subject,
  routeFiles: Map<string, string>,
  sources: Map<string, SourceFacts>,
): Fault[] {
  const wanted = subject.endpoints.flatMap(({ record, routeFile }) => (!routeFile && record.file) || [])
  return [...routeFiles]
    .filter(([, file]) => !sources.has(file))
    .map(([name, file]) => {
      const detail = `No route leads to this file, and nothing imports it. ${renaming(name, wanted)}Map it, as in this.get('/${name}'), or delete it. ${KEEP}`
      // A host app may have a second map over the same folder.
      return {
        ...fault('CHECK_UNREACHED_ROUTE_FILE', detail, { file }),
        severity: subject.views ? 'error' : 'warning',
      }
    })
}

/** Views that nothing renders or includes. Those of a host app are its own affair. */
export function unreachedViews(subject: Subject, sources: Map<string, SourceFacts>): Fault[] {
  const files = subject.views?.files() ?? new Map<string, string>()
  const reached = reachedViews(subject, files, sources)
  const wanted = subject.endpoints.flatMap(({ record: { file } }) => (file && !files.has(file) ? file : []))
  return [...files]
    .filter(([name]) => !reached.has(name))
    .map(([name, file]) => {
      const detail = `Nothing renders or includes this view. ${renaming(name, wanted)}${wayToUse(name)}, or delete it. ${KEEP}`
      return fault('CHECK_UNREACHED_VIEW', detail, { file })
    })
}

function renaming(name: string, wanted: string[]): string {
  const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1)
  const folder = folderOf(name)
  // Within one folder only the last word is compared, or every neighbour would look alike.
  const neighbours = wanted
    .filter((other) => folderOf(other) === folder)
    .map((other) => other.slice(folder.length))
  const word = nearest(name.slice(folder.length), neighbours)
  const elsewhere = wanted.filter(
    (other) => other.slice(folderOf(other).length) === name.slice(folder.length),
  )
  const likely = word === undefined ? nearest(name, elsewhere) : folder + word
  return likely ? `Should it be named '${likely}'? ` : ''
}

function wayToUse(name: string): string {
  const [folder, ...rest] = name.split('/')
  if (folder === 'partials') return `Include it with {{> ${rest.join('/')}}}`
  if (folder === 'layouts') return `Choose it with layout: '${rest.join('/')}'`
  if (folder === 'errors') return "Name it for a status, as errors/404, or 'errors/default'"
  return `Map it, as in this.get('/${name}')`
}
