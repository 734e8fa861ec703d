import type { ClassBody, ClassProperty, ObjectExpression } from '@babel/types'
import { CannotEdit, nameOf, propertyOf, Source } from './source.js'

/** An entry of a model's `static relations`. */
export interface RelationEntry {
  name: string
  code: string
}

export function addRelation(source: Source, { name, code }: RelationEntry): string {
  const { body, entries } = relationsOf(source)
  const entry = `${name}: ${source.quoted(code)}`
  if (propertyOf(entries, name)) return source.text
  if (entries)
    return (
      layOut(source, entries, [...codesOf(source, entries), entry]) ?? source.prepend(entries.start!, entry)
    )
  return source.append(body, body.body.at(-1), `static relations = { ${entry} }${source.semicolon}`)
}

export function removeRelation(source: Source, { name, code }: RelationEntry, force: boolean): string {
  const { member, entries } = relationsOf(source)
  const entry = propertyOf(entries, name)
  if (!entry) return source.text
  if (!force && !source.says(entry.value, code))
    throw new CannotEdit(`its relation '${name}' has been changed`)
  const others = codesOf(source, entries!).filter((other) => other !== source.textOf(entry))
  if (others.length > 0)
    return layOut(source, entries!, others) ?? source.removeItem(entries!.properties, entry)
  const without = new Source(source.removeStatement(member!))
  const { body } = relationsOf(without)
  return without.says(body, '{}') ? without.replace(body, '{}') : without.text
}

function codesOf(source: Source, { properties }: ObjectExpression): string[] {
  return properties.map((property) => source.textOf(property))
}

/** Writes the object afresh, with a line for each entry if there are several. Not if a comment could be lost. */
function layOut(source: Source, object: ObjectExpression, entries: string[]): string | undefined {
  if (/\/[/*]/.test(source.textOf(object))) return undefined
  const indent = source.eol + source.indentAt(object.start!)
  const lines = entries.map((entry) => `${indent}${source.unit}${entry},`)
  return source.replace(object, entries.length === 1 ? `{ ${entries[0]} }` : `{${lines.join('')}${indent}}`)
}

function relationsOf(source: Source): {
  body: ClassBody
  member?: ClassProperty
  entries?: ObjectExpression
} {
  const [body, ...others] = source.all().filter((node) => node.type === 'ClassBody')
  if (!body || others.length > 0) throw new CannotEdit('it does not hold exactly one class')
  const member = body.body.find((one) => 'key' in one && one.static && nameOf(one.key) === 'relations')
  if (!member) return { body }
  if (member.type !== 'ClassProperty' || member.value?.type !== 'ObjectExpression')
    throw new CannotEdit('its relations are not a plain object')
  return { body, member, entries: member.value }
}
