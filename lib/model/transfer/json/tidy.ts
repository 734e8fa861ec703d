import type { Doc, Value } from '../../../query/values.js'
import { Caster } from '../cast/caster.js'
import { isAllowed, unknownField } from '../field-names.js'
import { quote, type Entry, type Reading } from '../reading.js'
import { typer } from './apply-types.js'

/** Makes the function that renames a JSON document's keys, and reads its values as their declared types. */
export function tidier(reading: Reading): (entry: Entry) => Entry {
  const { shape, options } = reading
  const caster = new Caster(reading, '.')
  const applyTypes = typer(caster, options.types)
  return ({ doc, line }) => {
    const renamed = rename(doc, line, reading)
    applyTypes(renamed, line)
    const unknown = Object.keys(renamed).find((key) => !isAllowed([key], shape))
    if (unknown !== undefined) throw unknownField(unknown, line, reading)
    return { doc: renamed, line }
  }
}

function rename(doc: Doc, line: number, reading: Reading): Doc {
  const { primaryKey } = reading.shape
  const names = new Map(Object.entries(reading.options.rename ?? {}))
  const hasId = Object.keys(doc).some((key) => (names.get(key) ?? key) === primaryKey)
  if (!hasId && !names.has('_id') && Object.hasOwn(doc, '_id')) names.set('_id', primaryKey)
  if (names.size === 0) return doc
  const fields = new Map<string, Value>()
  for (const [key, value] of Object.entries(doc)) {
    const name = names.get(key) ?? key
    if (name === false) continue
    if (fields.has(name)) {
      const detail = `Two keys would both be stored as ${quote(name)}. Change 'rename' so that they differ.`
      throw reading.error('IMPORT_DUPLICATE_FIELD', line, detail)
    }
    fields.set(name, value)
  }
  return Object.fromEntries(fields)
}
