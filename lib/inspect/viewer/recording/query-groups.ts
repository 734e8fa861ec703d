import type { QueryTrace } from '../../../model/tracer.js'
import { isPlainObject } from '../../../support/plain-object.js'
import { MASKED, type Mask } from './mask.js'
import type { Interval, Plan, QueryGroup } from './trace.js'

const REPEATED = 3
const LARGE = 1000
const MOST_GROUPS = 50
const MOST_CALLS = 60
const DEEPEST = 6
// In a plan, PostgreSQL writes out the values that the statement only refers to.
const LITERAL = /'(?:[^']|'')*'|(?<=[=<>] )[\d.]+/g

interface Calls {
  first: QueryTrace
  error: unknown
  totals: Pick<QueryGroup, 'count' | 'rows' | 'duration' | 'calls'>
}

export const isRepeated = ({ count }: QueryGroup): boolean => count >= REPEATED
export const isLargeScan = ({ plan }: QueryGroup): boolean => (plan?.scanned ?? 0) >= LARGE

/** Gathers a request's queries by their shape, so that a loop of any length takes the same room. */
export class QueryGroups {
  readonly #groups = new Map<string, Calls>()

  /** A loop lies within one `stage`, so those of different stages stay apart. False if there is no room. */
  add(query: QueryTrace, interval: Interval, stage: number): boolean {
    const shape = `${stage} ${query.collection} ${query.operation} ${shapeOf(query.filter, 0)}`
    if (!this.#groups.has(shape)) {
      if (this.#groups.size >= MOST_GROUPS) return false
      this.#groups.set(shape, {
        first: query,
        error: undefined,
        totals: { count: 0, rows: 0, duration: 0, calls: [] },
      })
    }
    const group = this.#groups.get(shape)!
    const { totals } = group
    group.error ??= query.error
    totals.count++
    totals.rows += query.rows
    totals.duration += query.duration
    if (totals.calls.length < MOST_CALLS) totals.calls.push(interval)
    return true
  }

  get hiddenAttributes(): string[] {
    return [...this.#groups.values()].flatMap(({ first }) => first.hidden ?? [])
  }

  /** Teaches the mask the secrets in every filter. */
  teach(mask: Mask): void {
    for (const { first } of this.#groups.values()) {
      mask.learn(first.filter)
      if (first.operation === 'get') mask.learn(first.filter, mask.hides(first.collection))
    }
  }

  masked(mask: Mask): QueryGroup[] {
    return [...this.#groups.values()].map((calls) => maskedGroup(calls, mask))
  }
}

/** Asks the store for the plans. It waits until someone looks, so that recording adds no query to a request. */
export async function studyQueries(groups: readonly QueryGroup[]): Promise<void> {
  for (const group of groups) await group.study?.()
}

function maskedGroup({ first, error, totals }: Calls, mask: Mask): QueryGroup {
  const { collection, operation } = first
  // In `sessions` or `tokens`, the id itself is the secret.
  const allSecret = mask.hides(collection)
  const filter = first.filter && mask.value(flattened(first.filter), allSecret)
  const hasSecret = allSecret || mask.learn(first.filter) || JSON.stringify(filter ?? '').includes(MASKED)
  const group: QueryGroup = {
    collection,
    operation,
    filter,
    ...totals,
    error: error === undefined ? undefined : mask.message(error),
  }
  let studying: Promise<void> | undefined
  async function study(): Promise<void> {
    // A query that failed, or a database that has closed, has no plan.
    group.plan = await planOf(first, mask, hasSecret).catch(() => undefined)
    delete group.study
  }
  if (first.explain) group.study = () => (studying ??= study())
  return group
}

async function planOf(query: QueryTrace, mask: Mask, hasSecret: boolean): Promise<Plan> {
  const { sql, parameters, index, plan = [], leftover } = await query.explain!()
  return {
    sql,
    // A store encodes values its own way, so which parameter holds the secret cannot be told.
    parameters: parameters?.length ? (hasSecret ? MASKED : mask.value(parameters)) : undefined,
    index,
    steps: plan.map((step) => (hasSecret ? step.replace(LITERAL, MASKED) : step)),
    leftover,
    scanned: await query.scanSize!(),
  }
}

/** A Resource gives each field a filter of its own, which reads worse than what was written. */
function flattened(filter: unknown): unknown {
  const { $and: parts, ...rest } = isPlainObject(filter) ? filter : {}
  if (!Array.isArray(parts) || !parts.every(isPlainObject)) return filter
  const entries = [rest, ...parts].flatMap(Object.entries)
  return new Map(entries as [string, unknown][]).size === entries.length
    ? Object.fromEntries(entries)
    : filter
}

function shapeOf(value: unknown, depth: number): string {
  if (depth > DEEPEST) return '?'
  if (Array.isArray(value))
    return `[${[...new Set(value.map((member) => shapeOf(member, depth + 1)))].join()}]`
  if (!isPlainObject(value)) return '?'
  return `{${Object.entries(value)
    .map(([name, inner]) => `${name}:${shapeOf(inner, depth + 1)}`)
    .join()}}`
}
