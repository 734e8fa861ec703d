import { truthy } from '../compiler/runtime.js'
import { type Helper, type HelperArguments, type HelperOptions, takeOptions } from '../helper.js'
import { badArgument } from '../view-errors.js'

export const logicHelpers: Record<string, Helper> = {
  eq: comparison((left, right) => same(left, right)),
  ne: comparison((left, right) => !same(left, right)),
  lt: ordering((left, right) => left < right),
  lte: ordering((left, right) => left <= right),
  gt: ordering((left, right) => left > right),
  gte: ordering((left, right) => left >= right),
  includes: comparison(includes),
  and: condition((values) => values.find((value, index) => !truthy(value) || index === values.length - 1)),
  or: condition((values) => values.find(truthy) ?? values.at(-1)),
  not: condition((values) => !values.some(truthy)),
}

/** A helper that gives its answer, or as a block chooses between its two parts. */
function condition(decide: (values: unknown[], options: HelperOptions) => unknown): Helper {
  return function (this: unknown, ...args: HelperArguments) {
    const options = takeOptions(args)
    const answer = decide(args, options)
    if (!options.fn) return answer
    return truthy(answer) ? options.fn(this) : options.inverse!(this)
  }
}

function comparison(compare: (left: unknown, right: unknown) => boolean): Helper {
  return condition((values, { name }) => {
    if (values.length !== 2)
      throw badArgument(`${name} takes two values, not ${values.length}: (${name} a b).`)
    return compare(values[0], values[1])
  })
}

// JavaScript would count null as zero.
function ordering(compare: (left: number, right: number) => boolean): Helper {
  return comparison(
    (left, right) => left !== null && right !== null && compare(left as number, right as number),
  )
}

function same(left: unknown, right: unknown): boolean {
  if (left instanceof Date && right instanceof Date) return left.getTime() === right.getTime()
  return (left ?? null) === (right ?? null)
}

function includes(list: unknown, item: unknown): boolean {
  if (typeof list === 'string') return typeof item === 'string' && list.includes(item)
  if (list instanceof Set) return list.has(item)
  return Array.isArray(list) && list.some((member) => same(member, item))
}
