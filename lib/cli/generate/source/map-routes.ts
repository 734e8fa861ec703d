import { camelCase } from '../../../support/inflector.js'
import { isReservedWord } from '../reserved.js'
import { descend, findIn, scopeName, type Declaration, type Level } from './map-blocks.js'
import { CannotEdit, propertyOf, Source, stringOf } from './source.js'

/** A line of the map. */
export interface MapLine {
  within: Level[]
  /** `get`, `resource`, `member.post` */
  method: string
  args: [string, ...string[]]
  /** Each value is source code. */
  options?: Record<string, string>
}

export function callOf({ method, args, options = {} }: MapLine): string {
  const pairs = Object.entries(options).map(([key, value]) => `${key}: ${value}`)
  const all = [...args.map((text) => `'${text}'`), ...(pairs.length > 0 ? [`{ ${pairs.join(', ')} }`] : [])]
  return `${method}(${all.join(', ')})`
}

/** Adds the line, and the namespaces and blocks that it needs. */
export function addRoute(source: Source, line: MapLine): string {
  const found = descend(source, line.within)
  const outer = found.at(-1)!
  const missing = line.within[found.length - 1]
  if (missing?.method === 'resource') throw new CannotEdit(`it has no resource('${missing.name}')`)
  if (!outer.block) return addRoute(new Source(addBlock(source, outer, found.at(-2))), line)
  if (missing) return addRoute(new Source(addCall(source, outer, `namespace('${missing.name}')`)), line)

  const existing = findIn(outer, line.method, line.args[0])
  if (!existing) return addCall(source, outer, callOf(line))
  if (covers(source, existing, line)) return source.text
  throw new CannotEdit(`line ${existing.call.loc!.start.line} declares '${existing.name}' in another way`)
}

/** Removes the line, and the blocks that this empties. One that has been changed goes only by `force`. */
export function removeRoute(source: Source, line: MapLine, force: boolean): string {
  const found = descend(source, line.within)
  const existing = found.length > line.within.length && findIn(found.at(-1)!, line.method, line.args[0])
  if (!existing) return source.text
  const { block, options, call } = existing
  const isBare = !block && (options?.properties.length ?? 0) === Object.keys(line.options ?? {}).length
  if (!force && !(isBare && covers(source, existing, line)))
    throw new CannotEdit(`line ${call.loc!.start.line} has been changed, or holds other routes`)
  return prune(new Source(removeCall(source, existing)), line.within)
}

function covers(source: Source, { call, options }: Declaration, line: MapLine): boolean {
  const hasOption = ([key, code]: [string, string]): boolean => {
    const property = propertyOf(options, key)
    return property !== undefined && source.says(property.value, code)
  }
  const hasArgument = (text: string, index: number): boolean =>
    index === 0 || stringOf(call.arguments[index]) === text
  return line.args.every(hasArgument) && Object.entries(line.options ?? {}).every(hasOption)
}

function addCall(source: Source, outer: Declaration, call: string): string {
  const { body, returnType } = outer.block!
  const line = `${scopeName(outer)}.${source.quoted(call)}${source.semicolon}`
  if (body.type === 'BlockStatement') {
    if (body.body.some(({ type }) => type === 'ReturnStatement'))
      throw new CannotEdit('its function returns early')
    return source.append(body, body.body.at(-1), line)
  }
  if (body.extra?.parenthesized || returnType) throw new CannotEdit('its arrow function has no braces')
  const arrow = source.text.lastIndexOf('=>', body.start!) + 2
  const braced = `{ ${source.text.slice(arrow, body.end!).trim()}${source.semicolon} }`
  const text = source.replace({ start: arrow, end: body.end }, ` ${braced}`)
  return new Source(text).append({ start: arrow + 1, end: arrow + 1 + braced.length }, undefined, line)
}

/** Gives a declaration an empty block, in the style of the one around it. */
function addBlock(source: Source, { call, name, options }: Declaration, around?: Declaration): string {
  const last = call.arguments.at(-1)!
  if (!around || (call.arguments.length > 1 && last !== options))
    throw new CannotEdit(`the block for line ${call.loc!.start.line} is written somewhere else`)
  const word = camelCase(name!)
  const parameter = isReservedWord(word) || /^\d/.test(word) ? 'scope' : word
  const block = scopeName(around) === 'this' ? 'function () {}' : `(${parameter}) => {}`
  return source.insert(last.end!, `, ${block}`)
}

function removeCall(source: Source, { call, statement }: Declaration): string {
  return statement === call ? source.replace(call, '{}') : source.removeStatement(statement)
}

/** A namespace that has options is the user's own, and stays. */
function prune(source: Source, levels: readonly Level[]): string {
  const inner = descend(source, levels).at(-1)!
  const { block, call, method } = inner
  if (levels.length === 0 || !block || !source.says(block.body, '{}')) return source.text
  if (method === 'resource') return source.removeItem(call.arguments, block)
  if (call.arguments.length > 2) return source.text
  return prune(new Source(removeCall(source, inner)), levels.slice(0, -1))
}
