import qs from 'qs'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { suggest } from '../support/suggest.js'
import { PathTemplate, type Params } from './path-template.js'
import type { RouteRecord } from './route-record.js'

/** Turns route names into paths. */
export class Links {
  readonly #templates = new Map<string, PathTemplate[]>()

  constructor(records: readonly RouteRecord[]) {
    for (const record of records) {
      if (record.name === undefined) continue
      const templates = [
        ...(this.#templates.get(record.name) ?? []),
        new PathTemplate(record.path, parentField(record)),
      ]
      // Of several paths to one file, the one that uses most of the given parameters wins.
      this.#templates.set(
        record.name,
        templates.sort((a, b) => b.params.length - a.params.length),
      )
    }
  }

  /**
   * Spare keys of `params` become the query string. A record only lends its path parameters, and an instance of a
   * class counts as one: its other fields are never meant for a URL.
   */
  pathTo(name: string, params?: object, record?: object): string {
    if (params && !isPlainObject(params)) return this.pathTo(name, undefined, params)
    const templates = this.#templates.get(name)
    if (!templates) {
      throw new WaypostError(
        'LINK_UNKNOWN_ROUTE',
        `No route is named '${name}'.${suggest(String(name), this.#templates.keys())}`,
      )
    }
    for (const template of templates) {
      const path = template.fill(params, record as Params)
      if (path !== undefined) return params ? path + queryString(params, template.params) : path
    }
    const shortest = templates.at(-1)!
    const detail = `The link to '${name}' (${shortest.path}) needs '${shortest.missing(params, record as Params)}', as text or a number.`
    throw new WaypostError('LINK_MISSING_PARAM', detail)
  }
}

/** The fields by which a record fills a path's parameters. */
export function recordFields(record: RouteRecord): readonly string[] {
  const field = parentField(record)
  return field ? record.params.with(-1, field) : record.params
}

/** Where a path's last parameter names a parent resource, the field of the parent that holds it. */
function parentField(record: RouteRecord): string | undefined {
  let owner = record.kind === 'route' ? record.owner : undefined
  while (owner && owner.nestedParam !== record.params.at(-1)) owner = owner.parent
  return owner?.param
}

function queryString(values: Params, used: string[]): string {
  let spare: Params | undefined
  for (const key in values)
    if (!used.includes(key)) (spare ??= Object.create(null) as Params)[key] = values[key]
  return spare ? qs.stringify(spare, { addQueryPrefix: true, arrayFormat: 'repeat', skipNulls: true }) : ''
}
