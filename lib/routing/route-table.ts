import { formatPlace, rethrow, type OnFailure } from '../support/errors.js'
import { mapError } from './map-error.js'
import { shapeOf } from './path-pattern.js'
import type { RouteRecord } from './route-record.js'

let onClash: OnFailure = rethrow

/** While `work` runs, a clash in any map goes to `report` and the map carries on, so that all of them can be listed. */
export async function toleratingClashes<T>(report: OnFailure, work: () => Promise<T>): Promise<T> {
  onClash = report
  try {
    return await work()
  } finally {
    onClash = rethrow
  }
}

/** Collects the records of one map, and refuses those that clash. */
export class RouteTable {
  readonly records: RouteRecord[] = []
  readonly #byShape = new Map<string, RouteRecord>()
  readonly #byName = new Map<string, RouteRecord>()

  add(record: RouteRecord): void {
    const shape = `${record.method} ${shapeOf(record.path)}`
    const twin = this.#byShape.get(shape)
    if (twin) {
      const detail = `${record.method} ${record.path} is already declared, as ${describe(twin)}. Remove one; a resource takes 'only' and 'except'.`
      return onClash(mapError('ROUTE_DUPLICATE', detail))
    }
    if (record.name !== undefined) this.#claimName(record.name, record)
    this.#byShape.set(shape, record)
    this.records.push(record)
  }

  // Several paths may lead to one file, and several verbs may share a path: those share the name too.
  #claimName(name: string, record: RouteRecord): void {
    const holder = this.#byName.get(name)
    if (!holder) {
      this.#byName.set(name, record)
    } else if (holder.path !== record.path && (holder.file !== record.file || record.file === undefined)) {
      const detail = `The name '${name}' is taken by ${describe(holder)}. Give another with 'as'.`
      onClash(mapError('ROUTE_DUPLICATE_NAME', detail))
    }
  }
}

function describe({ method, path, place }: RouteRecord): string {
  return `${method} ${path}${place ? ` at ${formatPlace(place)}` : ''}`
}
