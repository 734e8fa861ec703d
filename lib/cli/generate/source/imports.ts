import type { ImportDeclaration } from '@babel/types'
import { CannotEdit, nameOf, type Source } from './source.js'

export interface Import {
  name: string
  from: string
  /** It goes in braces. */
  named?: boolean
}

export function importLine({ name, from, named }: Import): string {
  return `import ${named ? `{ ${name} }` : name} from '${from}'`
}

export function importsOf({ program }: Source): ImportDeclaration[] {
  return program.body.filter((statement) => statement.type === 'ImportDeclaration')
}

/** The import that gives a file this name. */
export function importOf(source: Source, name: string): ImportDeclaration | undefined {
  return importsOf(source).find(({ specifiers }) => specifiers.some(({ local }) => local.name === name))
}

export function addImport(source: Source, wanted: Import): string {
  const { name, from, named } = wanted
  const imports = importsOf(source)
  const existing = importOf(source, name)
  if (existing?.importKind === 'type') throw new CannotEdit(`it imports ${name} only as a type`)
  if (existing && (named || withoutExtension(existing.source.value) === withoutExtension(from)))
    return source.text
  if (existing) throw new CannotEdit(`it has another ${name}, from '${existing.source.value}'`)

  const sibling = imports.find((one) => named && one.source.value === from && one.importKind !== 'type')
  const names = sibling?.specifiers.filter(({ type }) => type === 'ImportSpecifier') ?? []
  const previous = names.findLast(({ local }) => local.name.toLowerCase() < name.toLowerCase())
  if (previous) return source.insert(previous.end!, `, ${name}`)
  if (names[0]) return source.insert(names[0].start!, `${name}, `)

  const last = imports.at(-1)
  if (!last) throw new CannotEdit('it has no import statements')
  const writesTs = imports.some((one) => one.source.value.endsWith('.ts'))
  const line = source.quoted(importLine({ ...wanted, from: writesTs ? from.replace(/\.js$/, '.ts') : from }))
  const comment = /^[\t \u00a0]*(\/\/.*|\/\*.*\*\/[\t ]*)?$/m.exec(source.text.slice(last.end!))
  const end = last.end! + (comment?.index === 0 ? comment[0].length : 0)
  return source.insert(end, source.eol + line + source.semicolon)
}

/** An import that is still in use stays. */
export function removeImport(source: Source, { name }: Import): string {
  const declaration = importOf(source, name)
  const code = source.program.body.filter(({ type }) => type !== 'ImportDeclaration')
  const isUsed = code
    .flatMap((node) => source.all(node))
    .some((node) => node.type === 'Identifier' && nameOf(node) === name)
  if (!declaration || isUsed) return source.text
  const { specifiers } = declaration
  if (specifiers.length === 1) return source.removeStatement(declaration)
  return source.removeItem(
    specifiers,
    specifiers.find(({ local }) => local.name === name)!,
  )
}

export function withoutExtension(path: string): string {
  return path.replace(/\.[cm]?[jt]s$/, '')
}
