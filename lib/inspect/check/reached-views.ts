import { posix } from 'node:path'
import { CreateRoute, UpdateRoute } from '../../crud/index.js'
import type { Endpoint } from '../../route/endpoints.js'
import { isKindOf } from '../../route/extend.js'
import { viewInclusions, type Inclusion } from '../../views/references.js'
import type { Subject } from '../subject.js'
import { isSetAside } from './reached-sources.js'
import { fits, type Pattern, type SourceFacts } from './source-facts.js'

const CONVENTIONAL = /^(layouts\/application|errors\/(default|[45]\d\d))$/

/** The names of the views that can be rendered. Where a name is worked out at run time, all that could be meant count. */
export function reachedViews(
  { endpoints }: Subject,
  files: ReadonlyMap<string, string>,
  sources: Map<string, SourceFacts>,
): Set<string> {
  const names = [...files.keys()]
  const reached = new Set(names.filter((name) => CONVENTIONAL.test(name) || isSetAside(name)))
  function reach(patterns: Pattern[]): void {
    for (const pattern of patterns) {
      const found = pattern.length === 1 ? pattern : names.filter((name) => fits(pattern, name))
      for (const name of found) if (files.has(name)) reached.add(name)
    }
  }

  reach(endpoints.flatMap(mappedViews).map((name) => [name]))
  for (const [file, facts] of sources) reach(namedInSource(file, facts, endpoints))
  // A Set's iterator also visits what is added on the way.
  for (const name of reached) reach(includedBy(name, files))
  return reached
}

function mappedViews({ record, Class }: Endpoint): string[] {
  const views = record.layout ? [`layouts/${record.layout}`] : []
  if (record.kind !== 'route') return views
  // A refused form is shown again, even where `new` or `edit` is not in the map.
  if (isKindOf(Class, CreateRoute)) views.push(`${record.owner?.folder}/new`)
  if (isKindOf(Class, UpdateRoute)) views.push(`${record.owner?.folder}/edit`)
  return [...views, record.file]
}

function namedInSource(
  file: string,
  { texts, choices }: SourceFacts,
  endpoints: Subject['endpoints'],
): Pattern[] {
  // Of the strings with unknown parts, only those that begin with a folder are likely to name views.
  const likely = texts.filter((text) => text.length === 1 || /\w\//.test(text[0]!))
  const chosen = choices.flatMap(({ of, pattern }): Pattern[] => {
    if (of === 'layout') return [within('layouts', pattern)]
    if (pattern.some(Boolean)) return [pattern]
    // Nothing is known of the name. A Route is taken to choose among its neighbours, and shared code among all.
    const own = endpoints.filter(({ routeFile }) => routeFile === file)
    return own.length > 0 ? own.map(({ record }) => within(posix.dirname(record.file!), pattern)) : [pattern]
  })
  return [...likely, ...chosen]
}

function includedBy(view: string, files: ReadonlyMap<string, string>): Pattern[] {
  return inclusionsOf(files.get(view)!).flatMap(({ kind, name, isWhole }): Pattern[] => {
    const pattern = isWhole ? [name] : [name, '']
    if (kind === 'layout') return [within('layouts', pattern)]
    if (isWhole) return [files.has(`partials/${name}`) ? within('partials', pattern) : pattern]
    return [within('partials', pattern), name ? pattern : within(posix.dirname(view), pattern)]
  })
}

function inclusionsOf(file: string): Inclusion[] {
  try {
    return viewInclusions(file)
  } catch {
    // The syntax error has its own finding. Until it is mended, the view may include anything.
    return (['partial', 'layout'] as const).map((kind) => ({ kind, name: '', isWhole: false }))
  }
}

function within(folder: string, [first, ...rest]: Pattern): Pattern {
  return [folder === '.' ? first! : `${folder}/${first}`, ...rest]
}
