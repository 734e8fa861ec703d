import { isFieldName } from '../query/document.js'
import { isStorableText } from '../query/limits.js'
import { describe, isRecord, type Doc, type Id } from '../query/values.js'
import type { FieldType, StoreOptions } from '../store/store.js'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'

/** The part of a pino logger that a database uses. */
export interface DatabaseLog {
  debug(details: object, message: string): void
  error(details: object, message: string): void
  isLevelEnabled?(level: string): boolean
}

export interface DatabaseOptions extends StoreOptions {
  /** Gets slow queries at `debug`, and what listeners throw at `error`. Without it, errors go to the console. */
  log?: DatabaseLog
  /** How long a call may take before it is logged. 100 by default. */
  slowQueryMs?: number
}

export interface CollectionOptions<T = Doc> {
  /** How a document without an id gets one. `'increment'` by default. */
  ids?: 'increment' | 'uuid' | ((doc: Doc) => Id)
  /** The field that holds the id. `'id'` by default. */
  primaryKey?: string
  /** Keep `createdAt` and `updatedAt`. */
  timestamps?: boolean
  /** Count writes in `version`, and refuse one that names a stale version. */
  versioned?: boolean
  /** Turns each whole document that is handed out into an object of your own. */
  factory?: (doc: Doc) => T
  /** The usual type of each field, by dotted path. A hint for the store, which never changes an answer. */
  types?: Readonly<Record<string, FieldType>>
}

/** What an option must be, and the test for it. */
export type Rule = [wanted: string, accepts: (value: unknown) => boolean]

export const BOOLEAN: Rule = ['true or false', (value: unknown): boolean => typeof value === 'boolean']
export const FUNCTION: Rule = ['a function', (value: unknown): boolean => typeof value === 'function']
export const NAME: Rule = ['a name of 1 to 255 characters', isName]

const COLLECTION_RULES: Record<keyof CollectionOptions, Rule> = {
  ids: [
    "'increment', 'uuid' or a function",
    (value) => value === 'increment' || value === 'uuid' || typeof value === 'function',
  ],
  primaryKey: [
    'a top-level field name',
    (value) => isName(value) && isFieldName(value) && !value.includes('.'),
  ],
  timestamps: BOOLEAN,
  versioned: BOOLEAN,
  factory: FUNCTION,
  types: ['an object', isRecord],
}

export function checkCollection(name: string, options: object): void {
  checkArgument("A collection's name", name, NAME)
  checkOptions(`collection('${name}')`, options, COLLECTION_RULES)
}

export function checkOptions(call: string, options: object, rules: Record<string, Rule | undefined>): void {
  checkArgument(`The options of ${call}`, options, ['an object', isRecord])
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const hint = suggest(name, Object.keys(rules))
      throw new WaypostError('DATABASE_INVALID_ARGUMENT', `${call} has no option '${name}'.${hint}`)
    }
    if (value !== undefined && rules[name])
      checkArgument(`The option '${name}' of ${call}`, value, rules[name])
  }
}

export function checkArgument(subject: string, value: unknown, [wanted, accepts]: Rule): void {
  if (accepts(value)) return
  const given = typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : describe(value)
  throw new WaypostError('DATABASE_INVALID_ARGUMENT', `${subject} must be ${wanted}, not ${given}.`)
}

function isName(value: unknown): value is string {
  return typeof value === 'string' && value.length > 0 && value.length <= 255 && isStorableText(value)
}
