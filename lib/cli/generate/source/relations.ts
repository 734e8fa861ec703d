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
  if (entries) return propertyOf(entries, name) ? source.text : source.prepend(entries.start!, entry)
  return source.append(body, body.body.at(-1), `static relations = { ${entry} }${source.semicolon}`)
}

export function removeRelation(source: Source, { name, code }: RelationEntry, force: boolean): string {
  const { member, entries } = relationsOf(source)
  const entry = propertyOf(entries, name)
  if (!entry) return source.text
  if (!force && !source.says(entry.value, code))
    throw new CannotEdit(`its relation '${name}' has been changed`)
  if (entries!.properties.length > 1) return source.removeItem(entries!.properties, entry)
  const without = new Source(source.removeStatement(member!))
  const { body } = relationsOf(without)
  return without.says(body, '{}') ? without.replace(body, '{}') : without.text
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
