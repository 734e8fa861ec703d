import { isUntrusted } from '../support/untrusted.js'
import { compare, distinct } from './compare.js'
import { toValue } from './document.js'
import { InvalidQueryError } from './errors.js'
import { hasOperators, parseMemberFilter } from './filter.js'
import { toLiteral } from './literal.js'
import { matcher, memberMatcher, memberOf } from './match.js'
import type { Path } from './path.js'
import { equals } from './value-operators.js'
import { clone, describe, isRecord, type Value } from './values.js'

/** From what a field holds to what it will hold. `undefined` stands for a missing field, both ways. */
export type Edit = (current: Value | undefined) => Value | undefined

/** The operator and field that an operand was written under. */
export class Site {
  constructor(
    readonly operator: string,
    readonly path: Path,
  ) {}

  refuse(problem: string): never {
    throw new InvalidQueryError(`${this.operator} on '${this.path.join('.')}' ${problem}.`)
  }

  list(current: Value | undefined): Value[] {
    if (current === undefined) return []
    return Array.isArray(current)
      ? current
      : this.refuse(`needs a list there, and found ${describe(current)}`)
  }
}

type Operator = (operand: unknown, site: Site) => Edit

export const CHANGE_OPERATORS: Record<string, Operator> = {
  $set: set,
  $setOnInsert: set,
  $unset: () => () => undefined,
  $inc: arithmetic((current, operand) => current + operand),
  $mul: arithmetic((current, operand) => current * operand),
  $min: extreme((order) => order < 0),
  $max: extreme((order) => order > 0),
  $currentDate(operand, site) {
    if (operand === true || (isRecord(operand) && operand.$type === 'date')) return () => new Date()
    return site.refuse("takes true or { $type: 'date' }")
  },
  $push(operand, site) {
    const { members, $position, $slice } = additions(operand, site, ['$position', '$slice'])
    return (current) => {
      const list = site.list(current)
      const at = $position ?? list.length
      const longer = [...list.slice(0, at), ...clone(members), ...list.slice(at)]
      if ($slice === undefined) return longer
      return $slice < 0 ? longer.slice($slice) : longer.slice(0, $slice)
    }
  },
  $addToSet(operand, site) {
    const members = distinct(additions(operand, site, []).members)
    return (current) => {
      const list = site.list(current)
      const isPresent = memberOf(list)
      return [...list, ...clone(members.filter((member) => !isPresent(member)))]
    }
  },
  $pop(end, site) {
    if (end !== 1 && end !== -1) site.refuse('takes 1 for the last member or -1 for the first')
    return shorten(site, (list) => (end === 1 ? list.slice(0, -1) : list.slice(1)))
  },
  $pull(operand, site) {
    const isFilter = isRecord(operand) && !isUntrusted(operand)
    const unwanted = isFilter ? memberMatcher(parseMemberFilter(operand)) : matcher(equals([], operand))
    return shorten(site, (list) => list.filter((member) => !unwanted(member)))
  },
  $pullAll(operand, site) {
    if (!Array.isArray(operand)) return site.refuse(`takes a list, not ${describe(operand)}`)
    const values = operand.map((member) => toLiteral(member, site.path))
    const unwanted = memberOf(values.filter((value) => value !== undefined))
    return shorten(site, (list) => list.filter((member) => !unwanted(member)))
  },
}

function set(operand: unknown, site: Site): Edit {
  const value = toValue(operand, site.path)
  return () => clone(value)
}

function arithmetic(combine: (current: number, operand: number) => number): Operator {
  return (operand, site) => {
    if (!Number.isFinite(operand)) site.refuse(`takes a number, not ${describe(operand)}`)
    return (current = 0) =>
      typeof current === 'number'
        ? combine(current, operand as number)
        : site.refuse(`needs a number there, and found ${describe(current)}`)
  }
}

function extreme(wins: (order: number) => boolean): Operator {
  return (operand, site) => {
    const value = toValue(operand, site.path)
    return (current) => (current === undefined || wins(compare(value, current)) ? clone(value) : current)
  }
}

function shorten(site: Site, keep: (list: Value[]) => Value[]): Edit {
  return (current) => (current === undefined ? undefined : keep(site.list(current)))
}

function additions(
  operand: unknown,
  site: Site,
  modifiers: string[],
): { members: Value[]; $position?: number; $slice?: number } {
  if (!hasOperators(operand)) return { members: [toValue(operand, site.path)] }
  const { $each, ...rest } = operand
  if (!Array.isArray($each)) site.refuse('needs a list in $each')
  for (const [name, value] of Object.entries(rest)) {
    if (!modifiers.includes(name)) site.refuse(`takes ${['$each', ...modifiers].join(', ')}, not ${name}`)
    if (!Number.isSafeInteger(value)) site.refuse(`needs an integer in ${name}, not ${describe(value)}`)
  }
  return { ...rest, members: toValue($each, site.path) as Value[] }
}
