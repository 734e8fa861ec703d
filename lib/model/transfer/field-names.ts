import { suggest } from '../../support/suggest.js'
import { quote, type Reading, type Shape } from './reading.js'

/** The declared field that a heading such as `First Name` stands for, if there is exactly one. */
export function declaredName(heading: string, { fields }: Shape): string | undefined {
  if (fields.has(heading)) return heading
  const matches = [...fields.keys()].filter((name) => fold(name) === fold(heading))
  return matches.length === 1 ? matches[0] : undefined
}

function fold(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=.)[\s_-]+/g, '')
}

/** False where a Resource would drop the value: beside its attributes, or beside the declared fields of one. */
export function isAllowed(path: readonly string[], { closed, fields }: Shape): boolean {
  if (!closed) return true
  if (path[0]!.includes('.') || !fields.has(path[0]!)) return false
  return path.slice(1).every((key, index) => {
    const parent = `${path.slice(0, index + 1).join('.')}.`
    return fields.has(parent + key) || ![...fields.keys()].some((name) => name.startsWith(parent))
  })
}

export function unknownField(name: string, line: number, reading: Reading): Error {
  const detail =
    `${quote(name)} is not an attribute.${suggest(name, reading.shape.fields.keys())} ` +
    `Name its attribute with 'rename', or leave it out with rename: { ${quote(name)}: false }.`
  return reading.error('IMPORT_UNKNOWN_FIELD', line, detail)
}
