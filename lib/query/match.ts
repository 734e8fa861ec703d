import { canonical } from './codec.js'
import { compare, equal } from './compare.js'
import type { Condition } from './condition.js'
import { someAt } from './path.js'
import { clone, isDoc, typeOf, type Doc, type Value } from './values.js'

type Test = (value: Value | undefined) => boolean
type FieldCondition = Extract<Condition, { path: unknown }>

const IN_RANGE = {
  gt: (order: number) => order > 0,
  gte: (order: number) => order >= 0,
  lt: (order: number) => order < 0,
  lte: (order: number) => order <= 0,
}

const WHOLE_VALUE = new Set(['exists', 'size', 'elemMatch', 'includes', 'geo'])

/** The evaluator: this function is what a filter means, on every store. */
export function matcher(condition: Condition): Test {
  switch (condition.op) {
    case 'and': {
      const tests = condition.of.map(matcher)
      return (doc) => tests.every((test) => test(doc))
    }
    case 'or': {
      const tests = condition.of.map(matcher)
      return (doc) => tests.some((test) => test(doc))
    }
    case 'not': {
      const test = matcher(condition.of)
      return (doc) => !test(doc)
    }
    case 'predicate':
      // A copy, because the document may be the store's own.
      return (doc) => Boolean(condition.test(clone(doc as Doc)))
  }
  const { path } = condition
  const test = valueTest(condition)
  if (path.length === 0) return test
  if (WHOLE_VALUE.has(condition.op)) return (doc) => someAt(doc, path, test)
  const testWithMembers: Test = (value) => test(value) || (Array.isArray(value) && value.some(test))
  return (doc) => someAt(doc, path, testWithMembers)
}

function valueTest(condition: FieldCondition): Test {
  switch (condition.op) {
    case 'eq': {
      const wanted = condition.value
      return typeof wanted === 'object' ? (value) => equal(value, wanted) : (value) => value === wanted
    }
    case 'in':
      return memberOf(condition.values)
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte': {
      const [type, inRange] = [typeOf(condition.value), IN_RANGE[condition.op]]
      return (value) => typeOf(value) === type && inRange(compare(value, condition.value))
    }
    case 'exists':
      return (value) => value !== undefined
    case 'type':
      return (value) =>
        value !== undefined &&
        condition.types.some((type) =>
          type === 'integer' ? Number.isInteger(value) : type === typeOf(value),
        )
    case 'regex':
      return (value) => typeof value === 'string' && condition.regex.test(value)
    case 'startsWith':
    case 'endsWith':
      return (value) => typeof value === 'string' && value[condition.op](condition.text)
    case 'includes': {
      const wanted = condition.value
      return (value) =>
        Array.isArray(value)
          ? value.some((member) => equal(member, wanted))
          : typeof value === 'string' && typeof wanted === 'string' && value.includes(wanted)
    }
    case 'mod':
      return (value) =>
        typeof value === 'number' && Math.trunc(value) % condition.divisor === condition.remainder
    case 'size':
      return (value) => Array.isArray(value) && value.length === condition.size
    case 'elemMatch': {
      const test = memberMatcher(condition)
      return (value) => Array.isArray(value) && value.some(test)
    }
    case 'geo':
      return condition.test
  }
}

/** Tests one member of an array, as `$elemMatch` and `$pull` do. */
export function memberMatcher({ on, of }: { on: 'fields' | 'values'; of: Condition }): Test {
  const test = matcher(of)
  return on === 'values' ? test : (member) => isDoc(member) && test(member)
}

export function memberOf(values: readonly Value[]): Test {
  const isComposite = (value: Value | undefined) => typeof value === 'object' && value !== null
  const primitives = new Set(values.filter((value) => !isComposite(value)))
  const composites = new Set(values.filter(isComposite).map(canonical))
  return (value) =>
    isComposite(value)
      ? composites.size > 0 && composites.has(canonical(value!))
      : primitives.has(value ?? null)
}
