import findMyWay from 'find-my-way'
import { WaypostError } from '../support/errors.js'
import { suffixOf, unguardDots } from './param-text.js'
import { joinPath, segmentsOf } from './path-pattern.js'
import { VERBS, type Format, type RouteRecord } from './route-record.js'

export interface Match {
  record: RouteRecord
  params: Record<string, string>
  /** The format that the URL's suffix asked for. */
  format: Format | undefined
}

type Tree = findMyWay.Instance<findMyWay.HTTPVersion.V1>

// Mounts take every verb. They are filed under one that no route can have.
const MOUNTS = 'TRACE'
const ignore = (): undefined => undefined

/** Finds the record for a verb and a path, in a time that does not grow with the table. */
export class Matcher {
  readonly #exact: Tree
  readonly #anyCase: Tree | undefined

  constructor(records: readonly RouteRecord[], { ignoreCase = false } = {}) {
    this.#exact = plant(records, true)
    // A fallback only: folding case can change a path's length, and with it where the parameters are cut.
    this.#anyCase = ignoreCase ? plant(records, false) : undefined
  }

  /** `path` is as it came, still encoded and without the query. Throws a 400 if it cannot be decoded. */
  match(method: string, path: string): Match | undefined {
    // find-my-way would skip the first character of `*admin`, and cut at a `#` where Express may read otherwise.
    if (!path.startsWith('/') || path.includes('#')) return undefined
    if (path.includes('%')) checkEncoding(path)
    const trimmed = path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path
    const route = method === MOUNTS ? undefined : this.#route(method === 'HEAD' ? 'GET' : method, trimmed)
    if (route && !hasRest(route.record)) return route
    // A mount is more specific than a catch-all that starts above it.
    const mount = this.#find(MOUNTS, trimmed)
    return route && (!mount || depthOf(route.record) > depthOf(mount.record)) ? route : mount
  }

  /** The verbs that a path answers, for `Allow`. Empty if there are none. */
  allowed(path: string): string[] {
    const verbs = VERBS.map((verb) => verb.toUpperCase()).filter((method) => this.match(method, path))
    return verbs.length === 0
      ? []
      : [...verbs.flatMap((verb) => (verb === 'GET' ? ['GET', 'HEAD'] : verb)), 'OPTIONS']
  }

  // A suffix is a format, unless the map spells it out ('/manifest.json') or a '*rest' takes it.
  #route(method: string, path: string): Match | undefined {
    const format = suffixOf(path)
    const whole = this.#find(method, path)
    if (!format) return whole
    if (whole?.record.path.endsWith(`.${format}`)) return { ...whole, format }
    const bare = this.#find(method, path.slice(0, -5))
    return bare && !hasRest(bare.record) ? { ...bare, format } : whole
  }

  #find(method: string, encoded: string): Match | undefined {
    const [verb, path] = [method as findMyWay.HTTPMethod, unguardDots(encoded)]
    const found = this.#exact.find(verb, path) ?? this.#anyCase?.find(verb, path)
    if (!found) return undefined
    const record = found.store as RouteRecord
    if (path.includes('%') && !isSpeltAsDeclared(record, path)) return undefined
    const params: Record<string, string> = {}
    for (const name of record.params) {
      const value = found.params[name] ?? found.params['*']
      // Only a catch-all at the root may be empty, so that '*' also answers '/'.
      if (!value && !record.path.startsWith('/*')) return undefined
      params[name] = value ?? ''
    }
    return { record, params, format: undefined }
  }
}

function plant(records: readonly RouteRecord[], caseSensitive: boolean): Tree {
  const tree = findMyWay({ caseSensitive, maxParamLength: Infinity, querystringParser: ignore })
  for (const record of records) {
    const pattern = record.path.replace(/\*.*$/, '*')
    if (record.kind !== 'mount') {
      if (caseSensitive || !tree.hasRoute(record.method as 'GET', pattern))
        tree.on(record.method as 'GET', pattern, ignore, record)
      continue
    }
    tree.on(MOUNTS, pattern, ignore, record)
    tree.on(MOUNTS, joinPath(pattern, '*'), ignore, record)
  }
  return tree
}

/** Express and proxies compare paths undecoded, so `/%61dmin` would get past what they guard `/admin` with. */
function isSpeltAsDeclared(record: RouteRecord, path: string): boolean {
  const given = path.toLowerCase().split('/').slice(1)
  return segmentsOf(record.path).every(
    ({ kind, text }, index) =>
      kind !== 'static' || [text, encodeURI(text)].some((one) => one.toLowerCase() === given[index]),
  )
}

function hasRest({ path }: RouteRecord): boolean {
  return path.includes('*')
}

function depthOf({ path }: RouteRecord): number {
  return segmentsOf(path).length
}

function checkEncoding(path: string): void {
  try {
    decodeURIComponent(path)
  } catch (cause) {
    const detail = "The URL has a '%' that is not part of encoded UTF-8. Write a literal one as %25."
    throw new WaypostError('REQUEST_BAD_URL', detail, { status: 400, cause })
  }
}
