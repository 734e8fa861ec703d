import { isRecord } from '../../query/values.js'
import { BOOLEAN, FUNCTION, type Rule } from '../options.js'
import { isTimeZone } from './cast/time-zones.js'
import type { ColumnType, CopyOptions, ExportOptions, ImportOptions } from './options.js'

export const COLUMN_TYPES: readonly ColumnType[] = ['string', 'number', 'integer', 'boolean', 'date', 'json']

const isText = (value: unknown): value is string => typeof value === 'string'
const oneOf = (...choices: string[]): Rule => [
  choices.map((choice) => `'${choice}'`).join(' or '),
  (value) => choices.includes(value as string),
]
const mapOf = ([expected, accepts]: Rule): Rule => [
  `an object whose values are ${expected}`,
  (value) => isRecord(value) && Object.values(value).every(accepts),
]

export const COPY_RULES: Record<keyof CopyOptions, Rule> = {
  onProgress: FUNCTION,
  signal: ['an AbortSignal', (value: unknown): boolean => value instanceof AbortSignal],
}

const SHARED = {
  ...COPY_RULES,
  format: oneOf('json', 'jsonl', 'keyed', 'csv'),
  decimal: oneOf('.', ','),
  delimiter: [
    'one character, other than a quote or a line end',
    (value) => isText(value) && /^[^"'\r\n]$/.test(value),
  ],
  fields: ['a list of names', (value) => Array.isArray(value) && value.length > 0 && value.every(isText)],
} satisfies Record<string, Rule>

export const IMPORT_RULES: Record<keyof ImportOptions, Rule> = {
  ...SHARED,
  encoding: ['the name of an encoding', isText],
  types: mapOf(oneOf(...COLUMN_TYPES)),
  rename: mapOf(['field names or false', (value) => value === false || isText(value)]),
  dateOrder: oneOf('dmy', 'mdy'),
  timeZone: [
    "a time zone such as 'Europe/Paris'",
    (value: unknown): boolean => isText(value) && isTimeZone(value),
  ],
  largeIntegers: oneOf('string'),
  headerLine: [
    'a line number, from 1',
    (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 1,
  ],
  shortRows: BOOLEAN,
}

export const EXPORT_RULES: Record<keyof ExportOptions, Rule> = {
  ...SHARED,
  hidden: BOOLEAN,
  typedHeader: BOOLEAN,
  bom: BOOLEAN,
}
