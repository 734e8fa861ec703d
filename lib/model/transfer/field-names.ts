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

export function unknownField(name: string, line: number, reading: Reading): Error {
  const detail =
    `${quote(name)} is not an attribute.${suggest(name, reading.shape.fields.keys())} ` +
    `Name its attribute with 'rename', or leave it out with rename: { ${quote(name)}: false }.`
  return reading.error('IMPORT_UNKNOWN_FIELD', line, detail)
}
