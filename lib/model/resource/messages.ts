import { config, type core } from 'zod'
import type { ValueType } from './attribute.js'

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  date: 'a date',
  array: 'a list',
  object: 'an object',
}

const FORMATS: Record<string, string> = { email: 'an email address', url: 'a URL', date: 'a date' }

/**
 * Sentences for the people who fill in forms, where zod's own are written for programmers. A message
 * given in the schema outranks these, and so does a `customError` given to `z.config`.
 */
export function messagesFor(type: ValueType): core.$ZodErrorMap {
  return (issue) => {
    const custom = config().customError?.(issue)
    if (custom) return custom
    const fault = faultOf(issue)
    return fault && `${labelAt(type, issue.path ?? [])} ${fault}`
  }
}

function labelAt(type: ValueType, [key, ...rest]: PropertyKey[]): string {
  const inner = key === undefined ? undefined : (type.item ?? type.fields?.get(String(key)))
  return inner ? labelAt(inner, rest) : type.label
}

function faultOf(issue: core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'custom' && (issue.input === undefined || issue.input === null)) return 'is required'
  switch (issue.code) {
    case 'invalid_type':
      return issue.expected in KINDS ? `must be ${KINDS[issue.expected]}` : 'is not valid'
    case 'too_small':
      if (issue.input === '') return 'is required'
      return bound(issue, issue.minimum, issue.inclusive === false ? 'more than' : 'at least')
    case 'too_big':
      return bound(issue, issue.maximum, issue.inclusive === false ? 'less than' : 'at most')
    case 'invalid_format':
      if (issue.input === '') return 'is required'
      return issue.format in FORMATS ? `must be ${FORMATS[issue.format]}` : 'is not in the right format'
    case 'invalid_value':
      return `must be one of: ${issue.values.join(', ')}`
    case 'not_multiple_of':
      return `must be a multiple of ${issue.divisor}`
    case 'unrecognized_keys':
      return undefined
    default:
      return 'is not valid'
  }
}

function bound(
  issue: { origin: string; exact?: boolean },
  limit: number | bigint,
  comparison: string,
): string {
  const amount = `${issue.exact ? 'exactly' : comparison} ${limit}`
  const plural = limit === 1 ? '' : 's'
  if (issue.origin === 'string') return `must have ${amount} character${plural}`
  if (issue.origin === 'array') return `must have ${amount} item${plural}`
  if (issue.origin !== 'date') return `must be ${amount}`
  return `must not be ${comparison === 'at least' ? 'before' : 'after'} ${new Date(Number(limit)).toISOString()}`
}
