import { encode } from '../../../query/codec.js'
import { isDoc, typeOf, type Doc, type Value } from '../../../query/values.js'
import type { ColumnType, ExportOptions } from '../options.js'
import type { Shape } from '../reading.js'
import { guardFormulas } from './formulas.js'
import { TYPED_HEADING } from './headings.js'
import { spool } from './spool.js'

/** The text of a CSV file. Without `fields`, every document is read before the header can be written. */
export async function* writeCsv(
  docs: AsyncIterable<Doc>,
  shape: Shape,
  options: ExportOptions,
): AsyncGenerator<string> {
  const { fields, typedHeader, delimiter = ',' } = options
  const declared = [...shape.fields.keys()].filter((name) => !name.includes('.'))
  const found = new Map<string, ColumnType | undefined>((fields ?? declared).map((name) => [name, undefined]))
  const seen = new Set<string>()
  const valueOf = (doc: Doc, name: string) =>
    fields ? valueAt(doc, name) : Object.hasOwn(doc, name) ? doc[name] : undefined
  const line = (cells: string[]) => `${cells.join(delimiter)}\r\n`

  async function* surveyed() {
    for await (const doc of docs) {
      for (const name of fields ?? Object.keys(doc)) {
        found.set(name, widen(found.get(name), valueOf(doc, name)))
        seen.add(name)
      }
      yield doc
    }
  }

  let columns: { name: string; type: ColumnType | undefined }[] | undefined
  const header = () => {
    const names = [...found.keys()].filter((name) => fields || seen.size === 0 || seen.has(name))
    columns = names.map((name) => {
      const declaredType = shape.closed ? shape.fields.get(name)?.type : undefined
      return { name, type: declaredType === 'json' || !typedHeader ? declaredType : found.get(name) }
    })
    const headings = columns.map(({ name, type = 'string' }) => {
      const plain = !typedHeader || (type === 'string' && name !== shape.primaryKey)
      return plain && !TYPED_HEADING.test(name) ? name : `${name}:${type}`
    })
    return line(headings.map((heading) => textCell(heading, delimiter)))
  }

  for await (const doc of fields && !typedHeader ? docs : spool(surveyed())) {
    if (!columns) yield header()
    yield line(columns!.map(({ name, type }) => cellOf(valueOf(doc, name), type, options)))
  }
  if (!columns) yield header()
}

function widen(type: ColumnType | undefined, value: Value | undefined): ColumnType | undefined {
  const own = typeOf(value)
  if (own === 'null') return type
  return own === 'object' || own === 'array' || (type && type !== own) ? 'json' : own
}

function valueAt(doc: Doc, name: string): Value | undefined {
  if (Object.hasOwn(doc, name)) return doc[name]
  let value: Value | undefined = doc
  for (const key of name.split('.'))
    value = isDoc(value) && Object.hasOwn(value, key) ? value[key] : undefined
  return value
}

function cellOf(
  value: Value | undefined,
  type: ColumnType | undefined,
  { delimiter = ',', decimal }: ExportOptions,
): string {
  if (value === undefined || (value === null && type !== 'json')) return ''
  if (typeof value === 'number' && type === 'json') return quoted(String(value), delimiter)
  if (typeof value === 'number') {
    // 1.2340 is the same number as 1.234, and nobody can take it for a thousand.
    const doubtful = (delimiter !== ',' || decimal === ',') && /^-?[1-9]\d{0,2}\.\d{3}$/.test(String(value))
    return quoted(`${value}${doubtful ? '0' : ''}`.replace('.', decimal ?? '.'), delimiter)
  }
  if (type !== 'json' && value instanceof Date) return quoted(value.toISOString(), delimiter)
  return textCell(type !== 'json' && typeof value === 'string' ? value : encode(value), delimiter)
}

function textCell(text: string, delimiter: string): string {
  return quoted(guardFormulas(text), delimiter)
}

/** Quotes also keep empty text, space at either end, and whatever else a reader might take for the delimiter. */
function quoted(text: string, delimiter: string): string {
  return /^$|^\s|\s$|[",;|\t\r\n]/.test(text) || text.includes(delimiter)
    ? `"${text.replaceAll('"', '""')}"`
    : text
}
