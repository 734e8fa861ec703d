import type { ValueType } from '../../model/resource/attribute.js'
import type { ResourceDescription } from '../../model/resource/description.js'
import { suggest } from '../../support/suggest.js'
import { badQuery, quoted } from './bad-query.js'

/** The type at a dotted path. A hidden attribute gets the answer that an unknown one does. */
export function visibleType({ attributes }: ResourceDescription, path: string, use: string): ValueType {
  const [name, ...parts] = path.split('.')
  const attribute = attributes.get(name!)
  const root = attribute?.hidden ? undefined : attribute
  const type = parts.reduce<ValueType | undefined>((outer, part) => outer?.fields?.get(part), root)
  if (type) return type
  const visible = [...attributes.values()].filter(({ hidden }) => !hidden).map((one) => one.name)
  const hint = root ? '' : suggest(path.slice(0, 60), visible)
  throw badQuery(`There is no attribute ${quoted(path)} to ${use} by.${hint}`)
}
