import { Aggregator } from 'mingo/aggregator'
import { Context, evalExpr } from 'mingo/core'
import { Lazy, type Iterator } from 'mingo/lazy'
import * as accumulator from 'mingo/operators/accumulator'
import * as expression from 'mingo/operators/expression'
import * as pipeline from 'mingo/operators/pipeline'
import * as projection from 'mingo/operators/projection'
import * as query from 'mingo/operators/query'
import * as window from 'mingo/operators/window'
import type { Options } from 'mingo/types'
import { removeValue, setValue } from 'mingo/util'
import { messageOf, WaypostError } from '../support/errors.js'
import { ALL } from './condition.js'
import { InvalidQueryError } from './errors.js'
import { parseFilter } from './filter.js'
import { matcher } from './match.js'
import { usesExpression, type Stage } from './pipeline.js'
import { select } from './selection.js'
import { parseSort } from './sort.js'
import { clone, isDoc, isRecord, type Doc, type Value } from './values.js'

type StageOperator = (docs: Iterator, operand: unknown, options: Options) => Iterator

// mingo's stages alter nested objects in place, which documents share after an $unwind or a $lookup.
const onCopies = Object.entries(pipeline as unknown as Record<string, StageOperator>).map(
  ([name, stage]): [string, StageOperator] => [name, (docs, ...rest) => stage(docs.map(copy<Doc>), ...rest)],
)

// Filters and sorts are our own, so that they mean the same in any stage as they do in a query.
const context = Context.init({
  accumulator,
  expression,
  pipeline: { ...Object.fromEntries(onCopies), $match, $sort, $set, $addFields: $set },
  projection,
  query,
  window,
} as unknown as Parameters<typeof Context.init>[0])

/** Runs aggregation stages over documents. */
export function runStages(
  docs: Doc[],
  stages: Stage[],
  { primaryKey, joined }: { primaryKey: string; joined: ReadonlyMap<string, Doc[]> },
): Doc[] {
  const collectionResolver = (name: string) => joined.get(name) ?? []
  try {
    const aggregator = new Aggregator(
      stages.map((stage) => keepingId(stage, primaryKey)),
      { context, collectionResolver, scriptEnabled: false },
    )
    return aggregator.run<Doc>(docs).map(copy)
  } catch (cause) {
    if (cause instanceof WaypostError) throw cause
    throw new InvalidQueryError(`The pipeline failed: ${messageOf(cause)}`, { cause })
  }
}

/** `$project` treats the primary key as MongoDB treats `_id`: it stays unless it is left out by name. */
function keepingId(stage: Stage, primaryKey: string): Stage {
  if (!isRecord(stage.$project) || primaryKey === '_id') return stage
  const { [primaryKey]: id = 1, ...others } = stage.$project
  const isLeftOut = (choice: unknown) => choice === 0 || choice === false
  if (Object.values(others).every(isLeftOut)) return stage
  return { $project: isLeftOut(id) ? others : { [primaryKey]: id, ...others } }
}

function $match(docs: Iterator, filter: unknown, options: Options): Iterator {
  if (!usesExpression(filter)) return docs.filter(matcher(parseFilter(filter)))
  const { $expr, ...rest } = filter
  return $match(docs, rest, options).filter((doc: Doc) => Boolean(evalExpr(doc, $expr, options)))
}

function $sort(docs: Iterator, keys: unknown): Iterator {
  const selection = { where: ALL, sort: parseSort([keys]), skip: 0 }
  return docs.transform((all: Doc[]) => {
    const rows = all.map((doc, seq) => ({ doc, seq }))
    return Lazy(select(rows, selection).map(({ doc }) => doc))
  })
}

/** Every expression sees the document as it came in. */
function $set(docs: Iterator, fields: Stage, options: Options): Iterator {
  return docs.map((doc: Doc) => {
    const result = copy(doc)
    for (const [field, formula] of Object.entries(fields)) {
      const value = copy(evalExpr(doc, formula, options) as Value | undefined)
      if (value === undefined) removeValue(result, field)
      else setValue(result, field, value)
    }
    return result
  })
}

/** Without the `undefined` that mingo gives for a missing field. */
function copy<T extends Value | undefined>(value: T): T {
  if (Array.isArray(value)) return value.map((member) => copy(member ?? null)) as T
  if (!isDoc(value)) return clone(value)
  const fields = Object.entries(value).filter(([, child]) => child !== undefined)
  return Object.fromEntries(fields.map(([field, child]) => [field, copy(child)])) as T
}
