import { isUntrusted } from '../support/untrusted.js'
import { ALL, and } from './condition.js'
import { InvalidQueryError } from './errors.js'
import { parseFilter } from './filter.js'
import { checkDepth } from './literal.js'
import type { Selection } from './selection.js'
import { parseSort } from './sort.js'
import { describe, isRecord } from './values.js'

export type Stage = Record<string, unknown>

const TO_A_PROTOTYPE = /(^\$?|\.)(__proto__|constructor\.prototype)(\.|$)/
const NESTING_STAGES = ['$lookup', '$graphLookup', '$facet']

export interface ParsedPipeline {
  /** The opening `$match`, `$sort`, `$skip` and `$limit` stages, as a query. */
  selection: Selection
  rest: Stage[]
  /** The other collections that `rest` reads. */
  joins: Set<string>
}

export function parsePipeline(pipeline: unknown): ParsedPipeline {
  if (!Array.isArray(pipeline))
    throw new InvalidQueryError(`A pipeline is a list of stages, not ${describe(pipeline)}.`)
  const joins = new Set<string>()
  for (const stage of pipeline) {
    if (!isRecord(stage) || Object.keys(stage).length !== 1) {
      throw new InvalidQueryError(
        'Each stage of a pipeline is an object with one operator, such as { $match: {} }.',
      )
    }
    inspect(stage, joins, 0)
  }
  const selection: Selection = { where: ALL, sort: [], skip: 0 }
  const first = pipeline.findIndex((stage: Stage) => !absorb(selection, stage))
  return { selection, rest: first < 0 ? [] : pipeline.slice(first), joins }
}

function absorb(selection: Selection, stage: Stage): boolean {
  const isWhole = selection.skip === 0 && selection.limit === undefined
  if ('$match' in stage && isWhole && !usesExpression(stage.$match)) {
    selection.where = and([selection.where, parseFilter(stage.$match)])
  } else if ('$sort' in stage && isWhole && selection.sort.length === 0) {
    selection.sort = parseSort([stage.$sort])
  } else if ('$skip' in stage && selection.limit === undefined) {
    selection.skip += stage.$skip as number
  } else if ('$limit' in stage) {
    selection.limit = Math.min(selection.limit ?? Infinity, stage.$limit as number)
  } else {
    return false
  }
  return true
}

/** Whether a pipeline can put whole documents inside its rows, by a stage or by `$$ROOT`. */
export function nestsDocuments(node: unknown): boolean {
  if (typeof node === 'string') return node === '$$ROOT' || node === '$$CURRENT'
  if (!isRecord(node) && !Array.isArray(node)) return false
  return Object.entries(node).some(
    ([key, operand]) => NESTING_STAGES.includes(key) || nestsDocuments(operand),
  )
}

export function usesExpression(filter: unknown): filter is Stage {
  return isRecord(filter) && '$expr' in filter && !isUntrusted(filter) && !isUntrusted(filter.$expr as object)
}

/** Refuses what a pipeline may not do, at any depth, and notes the collections that it names. */
function inspect(node: unknown, joins: Set<string>, depth: number): void {
  if (!isRecord(node) && !Array.isArray(node)) return
  checkDepth(depth)
  for (const [key, operand] of Object.entries(node)) {
    if (isUntrusted(node) && (key[0] === '$' || (typeof operand === 'string' && operand[0] === '$'))) {
      throw new InvalidQueryError('A pipeline cannot take operators or field references from a request.')
    }
    if (operand === undefined) throw new InvalidQueryError(`A pipeline holds undefined under '${key}'.`)
    if ([key, operand].some((text) => typeof text === 'string' && TO_A_PROTOTYPE.test(text))) {
      throw new InvalidQueryError(
        "A path in a pipeline cannot pass through '__proto__' or 'constructor.prototype'.",
      )
    }
    if (key === '$out' || key === '$merge') {
      throw new InvalidQueryError(
        `A pipeline only reads. In place of ${key}, write its result with insertMany or put.`,
      )
    }
    if (
      (key === '$skip' || key === '$limit') &&
      !(Number.isSafeInteger(operand) && (operand as number) >= 0)
    ) {
      throw new InvalidQueryError(`${key} takes a whole number, not ${describe(operand)}.`)
    }
    if (['$lookup', '$graphLookup', '$unionWith'].includes(key)) {
      const name = isRecord(operand) ? (operand.from ?? operand.coll) : operand
      if (typeof name === 'string') joins.add(name)
    }
    // A filter has its own checks, and reads what comes from a request as values.
    if (key === '$match' && !usesExpression(operand)) parseFilter(operand)
    else inspect(operand, joins, depth + 1)
  }
}
