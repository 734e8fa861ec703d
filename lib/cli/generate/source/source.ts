import { parse } from '@babel/parser'
import type { Node, ObjectExpression, ObjectProperty, Program } from '@babel/types'
import { messageOf } from '../../../support/errors.js'

/** A file is not in a shape that can be changed safely. The message ends the sentence "…, because". */
export class CannotEdit extends Error {}

export interface Span {
  start?: number | null
  end?: number | null
}

/** An app's source file, and its habits. Each change gives new text, in which all else is as it was. */
export class Source {
  readonly program: Program
  readonly eol: string

  constructor(readonly text: string) {
    // Such bytes were lost in reading, and would be written back wrong.
    if (text.includes('\uFFFD') || text.includes('\0')) throw new CannotEdit('it is not saved as UTF-8')
    try {
      this.program = parse(text, { sourceType: 'module', plugins: ['typescript'] }).program
    } catch (cause) {
      throw new CannotEdit(`it does not parse: ${messageOf(cause)}`)
    }
    this.eol = /\r\n|\n|\r/.exec(text)?.[0] ?? '\n'
  }

  /** One level of indentation. */
  get unit(): string {
    return /^(\t| +)(?=[^\s*])/m.exec(this.text)?.[1] ?? '  '
  }

  /** What ends a statement. */
  get semicolon(): string {
    return this.text[this.program.body[0]!.end! - 1] === ';' ? ';' : ''
  }

  /** Our code, whose strings hold no quotes, in the quotes that the file uses. */
  quoted(code: string): string {
    const first = this.all().find(({ type }) => type === 'StringLiteral')
    return first && this.text[first.start!] === '"' ? code.replaceAll("'", '"') : code
  }

  /** Every node, outermost first. */
  all(node: Node = this.program): Node[] {
    const children = Object.values(node)
      .flat()
      .filter((child): child is Node => typeof child?.type === 'string')
    return [node, ...children.flatMap((child) => this.all(child))]
  }

  textOf({ start, end }: Span): string {
    return this.text.slice(start!, end!)
  }

  /** Whether a node says what `code` does, whatever its spacing and quotes. */
  says(node: Span, code: string): boolean {
    const plain = (text: string): string =>
      text
        .replace(/\s+/g, '')
        .replace(/,(?=[\]})])/g, '')
        .replaceAll('"', "'")
    return plain(this.textOf(node)) === plain(code)
  }

  replace({ start, end }: Span, text: string): string {
    return this.text.slice(0, start!) + text + this.text.slice(end!)
  }

  insert(at: number, text: string): string {
    return this.replace({ start: at, end: at }, text)
  }

  /** The indentation of the line that holds a position. */
  indentAt(position: number): string {
    return /^[\t ]*/.exec(this.text.slice(this.#lineStart(position)))![0]
  }

  /** Adds a line at the end of a block or of a class's body. */
  append(braces: Span, last: Span | undefined, line: string): string {
    const { eol } = this
    const close = braces.end! - 1
    const outer = this.indentAt(braces.start!)
    const indent = last && this.#startsLine(last.start!) ? this.indentAt(last.start!) : outer + this.unit
    if (this.#startsLine(close)) return this.insert(this.#lineStart(close), indent + line + eol)
    const inner = this.text.slice(braces.start! + 1, close).trimEnd()
    const kept = inner === '' || /[\r\n]/.test(inner) ? inner : eol + indent + inner.trimStart()
    return this.replace(braces, `{${kept}${eol}${indent}${line}${eol}${outer}}`)
  }

  /** Removes a statement, and its line if nothing else is on it. */
  removeStatement({ start, end }: Span): string {
    const rest = /^[\t ]*(\r\n|\n|\r)?/.exec(this.text.slice(end!))!
    if (!rest[1]) return this.replace({ start, end: end! + rest[0].length }, '')
    if (!this.#startsLine(start!)) return this.replace({ start, end }, '')
    return this.replace({ start: this.#lineStart(start!), end: end! + rest[0].length }, '')
  }

  /** Adds a first item to an object or an array, which opens at `open`. */
  prepend(open: number, item: string): string {
    const [, gap, next] = /^(\s*)(.)/.exec(this.text.slice(open + 1))!
    if (next === '}' || next === ']') return this.insert(open + 1, next === '}' ? ` ${item} ` : item)
    return this.insert(open + 1, `${gap}${item},${gap ? '' : ' '}`)
  }

  /** Removes one of several items that commas separate. Comments stay. */
  removeItem(items: readonly Span[], item: Span): string {
    const comma = /^\s*,\s*/.exec(this.text.slice(item.end!))?.[0]
    if (comma && item !== items.at(-1))
      return this.replace({ start: item.start, end: item.end! + comma.length }, '')
    const before = /,\s*$/.exec(this.text.slice(0, item.start!))
    if (before) return this.replace({ start: before.index, end: item.end }, '')
    return this.replace({ start: item.start, end: item.end! + (comma?.length ?? 0) }, '')
  }

  #lineStart(position: number): number {
    const before = this.text.slice(0, position)
    return Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1
  }

  #startsLine(position: number): boolean {
    return this.text.slice(this.#lineStart(position), position).trim() === ''
  }
}

/** What `look` finds in a file, unless it is in a shape that cannot be read. */
export function tryReading<Found>(text: string, look: (source: Source) => Found): Found | undefined {
  try {
    return look(new Source(text))
  } catch (error) {
    if (error instanceof CannotEdit) return undefined
    throw error
  }
}

export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]!.value.cooked!
  return node?.type === 'StringLiteral' ? node.value : undefined
}

/** The name in an identifier, or in a quoted key. */
export function nameOf(node: Node | null | undefined): string | undefined {
  return node?.type === 'Identifier' ? node.name : stringOf(node)
}

export function propertyOf(object: ObjectExpression | undefined, name: string): ObjectProperty | undefined {
  return object?.properties.find(
    (property): property is ObjectProperty =>
      property.type === 'ObjectProperty' && nameOf(property.key) === name,
  )
}
