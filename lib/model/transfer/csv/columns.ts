import { isFieldName } from '../../../query/document.js'
import { suggest } from '../../../support/suggest.js'
import { declaredName, isAllowed, unknownField } from '../field-names.js'
import type { ColumnType } from '../options.js'
import { quote, type DeclaredField, type Reading } from '../reading.js'
import { unguardFormulas } from './formulas.js'
import { TYPED_HEADING } from './headings.js'

const LONGEST_HEADING = 2000

export interface Column extends DeclaredField {
  name: string
  path: string[]
}

/** A column for each heading: `false` for one that is left out, and `undefined` for one with no name. */
export function columnsOf(
  headings: readonly string[],
  line: number,
  reading: Reading,
): (Column | false | undefined)[] {
  const { shape, options } = reading
  const renames = new Map(Object.entries(options.rename ?? {}))
  const long = headings.find((heading) => heading.length > LONGEST_HEADING)
  if (long !== undefined) {
    const detail = `${quote(long)} is too long to be the name of a column. Check that this is a CSV file with a header.`
    throw reading.error('IMPORT_NO_HEADER', line, detail)
  }
  const parsed = headings.map(unguardFormulas).map((heading) => {
    const [, written = heading, type] = TYPED_HEADING.exec(heading) ?? []
    return { written, type }
  })
  const taken = new Set(parsed.map(({ written }) => written))
  const columns = parsed.map(({ written, type }) => {
    const declared = declaredName(written, shape)
    // `id` beside `ID` is two fields.
    const name = renames.get(written) ?? (declared && !taken.has(declared) ? declared : written)
    if (name === false) return false
    return name === '' ? undefined : columnOf(name, type as ColumnType | undefined, reading)
  })

  const named = columns.filter((column) => !!column)
  const foreignId = named.find(({ name }) => name === '_id')
  if (foreignId && !named.some(({ name }) => name === shape.primaryKey)) {
    Object.assign(foreignId, { name: shape.primaryKey, path: [shape.primaryKey] })
  }
  checkNames(named, line, reading)
  return columns
}

function columnOf(name: string, type: ColumnType | undefined, { shape, options }: Reading): Column {
  const declared = shape.fields.get(name)
  const typed = type !== undefined && !Object.hasOwn(options.types ?? {}, name)
  // 'address.city' is a path; 'No.' and 'Price (incl. tax)' are not.
  const path = /^[\p{L}\p{N}_]+(\.[\p{L}\p{N}_]+)+$/u.test(name) ? name.split('.') : [name]
  return { name, path, blank: declared?.blank, type: typed ? type : (declared?.type ?? 'string') }
}

function checkNames(columns: Column[], line: number, reading: Reading): void {
  const { shape, options } = reading
  const names = new Set<string>()
  const parents = new Set(
    columns.flatMap(({ path }) => path.slice(1).map((_, end) => path.slice(0, end + 1).join('.'))),
  )
  for (const { name, path } of columns) {
    if (names.has(name) || parents.has(name)) {
      const detail = `Two columns would both be stored in ${quote(name)}. Rename one, or pass 'fields' and 'headerLine' to name them all.`
      throw reading.error('IMPORT_DUPLICATE_FIELD', line, detail)
    }
    if (!path.every(isFieldName)) {
      const detail = `${quote(name)} cannot be the name of a field. Give the column another with 'rename'.`
      throw reading.error('IMPORT_UNKNOWN_FIELD', line, detail)
    }
    if (!isAllowed(path, shape)) throw unknownField(name, line, reading)
    names.add(name)
  }
  const missing = Object.keys(options.types ?? {}).find(
    (name) => !names.has(name) && !names.has(name.split('.')[0]!),
  )
  if (missing !== undefined) {
    const detail = `'types' names ${quote(missing)}, but there is no such column.${suggest(missing, names)}`
    throw reading.error('IMPORT_MISSING_COLUMN', line, detail)
  }
}
