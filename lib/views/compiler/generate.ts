import { linkTo } from '../helpers/links.js'
import { expandLink } from './expand-links.js'
import { type Bindings, Expressions, quote, Unsupported } from './expressions.js'
import { foldText } from './fold-text.js'
import { PARTIAL_BLOCK, RUNTIME } from './runtime.js'
import {
  type BlockStatement,
  type PartialStatement,
  type Program,
  simpleName,
  type Statement,
  walk,
} from './syntax.js'

/**
 * The body of a function from a runtime to a `Template` that prints what Handlebars would, with `if`,
 * `unless`, `with` and `each` as plain JavaScript. Undefined for a template that needs Handlebars itself.
 */
export function generate(program: Program, helpers: ReadonlyMap<string, unknown>): string | undefined {
  try {
    return new Generator(helpers).template(program)
  } catch (error) {
    if (error instanceof Unsupported) return undefined
    throw error
  }
}

class Generator {
  readonly #expressions: Expressions
  readonly #hasBuiltInLinks: boolean
  #ids = 0

  constructor(helpers: ReadonlyMap<string, unknown>) {
    this.#expressions = new Expressions(helpers)
    this.#hasBuiltInLinks = helpers.get('linkTo') === linkTo
  }

  template(program: Program): string {
    const climbs = [...walk(program)].some((node) => node.type === 'PathExpression' && node.depth > 0)
    const depths = climbs ? 'depths' : undefined
    const body = this.#statements(program, {
      context: 'context',
      data: 'data',
      depths,
      blockParams: new Map(),
    })
    const helpers = [...this.#expressions.usedHelpers]
    return `'use strict'
      const { ${Object.keys(RUNTIME).join(', ')}, helpers, fail, partial, partialWithBlock } = runtime;
      ${helpers.map(([name, constant]) => `const ${constant} = helpers.get(${quote(name)});`).join('\n')}
      return function template(context, data) {
        const { scope } = currentRendering()${climbs ? ', depths = [context]' : ''};
        ${functionBody(body)}
      }`
  }

  #statements(program: Program | undefined, at: Bindings): string {
    const body = program?.body ?? []
    const expands = this.#hasBuiltInLinks && !at.blockParams.has('linkTo')
    return foldText(expands ? body.flatMap(expandLink) : body)
      .map((node) => this.#statement(node, at))
      .join('\n')
  }

  #statement(node: Statement, at: Bindings): string {
    const line = `line = ${node.loc.start.line};`
    switch (node.type) {
      case 'ContentStatement':
        return text(node.value)
      case 'MustacheStatement':
        return `${line} out += ${node.escaped ? 'escapeHtml' : 'raw'}(${this.#expressions.call(node, at)});`
      case 'LinkPart':
        return `${line} out += escapeHtml(${node.isUrl ? 'harmlessUrl' : ''}(${this.#expressions.value(node.value, at)}));`
      case 'BlockStatement':
        return `${line} ${this.#block(node, at)}`
      case 'PartialStatement':
      case 'PartialBlockStatement':
        return `${line} ${this.#partial(node, at)}`
      default:
        throw new Unsupported()
    }
  }

  #block(node: BlockStatement, at: Bindings): string {
    const name = simpleName(node.path)
    if (name !== 'if' && name !== 'unless' && name !== 'with' && name !== 'each') {
      const blocks = `, fn: ${this.#closure(node.program, at)}, inverse: ${this.#closure(node.inverse, at)}`
      return `out += raw(${this.#expressions.helperCall(node, at, blocks)});`
    }
    if (node.params.length !== 1 || node.hash || at.blockParams.has(name)) throw new Unsupported()

    const self = `(${at.context} ?? NULL_CONTEXT)`
    const subject = this.#variable('subject')
    const start = `let ${subject} = ${this.#expressions.value(node.params[0]!, at)};
      if (typeof ${subject} === 'function') ${subject} = ${subject}.call(${self});`
    const otherwise = this.#enter(node.inverse, at, self)
    if (name === 'each') return `${start} ${this.#loop(node, at, subject)} { ${otherwise} }`
    const test = {
      if: `truthy(${subject})`,
      unless: `!truthy(${subject})`,
      with: `${subject} === 0 || truthy(${subject})`,
    }
    const body =
      name === 'with'
        ? this.#enter(node.program, at, subject, [subject])
        : this.#enter(node.program, at, self)
    return `${start} if (${test[name]}) { ${body} } else { ${otherwise} }`
  }

  /** Ends in the test for an empty list. */
  #loop(node: BlockStatement, at: Bindings, list: string): string {
    const [keys, data, index, count, key, item] = ['keys', 'data', 'index', 'count', 'key', 'item'].map(
      (name) => this.#variable(name),
    ) as [string, string, string, string, string, string]
    return `let ${keys};
      if (!Array.isArray(${list})) ({ values: ${list}, keys: ${keys} } = entriesOf(${list}));
      const ${data} = createFrame(${at.data}), ${count} = ${list}.length;
      for (let ${index} = 0; ${index} < ${count}; ${index}++) {
        const ${item} = ${list}[${index}], ${key} = ${keys} ? ${keys}[${index}] : ${index};
        if (${item} === undefined && !(${index} in ${list})) continue;
        ${data}.key = ${key};
        ${data}.index = ${index};
        ${data}.first = ${index} === 0;
        ${data}.last = ${index} === ${list}.length - 1;
        ${this.#enter(node.program, { ...at, data }, item, [item, key])}
      }
      if (${count} === 0)`
  }

  #partial(node: PartialStatement, at: Bindings): string {
    const name =
      node.name.type === 'SubExpression'
        ? `String(${this.#expressions.value(node.name, at)})`
        : quote(String(node.name.original))
    if (node.params.length > 1 || (node.program && name === quote(PARTIAL_BLOCK))) throw new Unsupported()
    const context = node.params[0] ? this.#expressions.value(node.params[0], at) : at.context
    const partial = node.program
      ? `partialWithBlock(${name}, ${this.#closure(node.program, at)})`
      : `partial(${name})`
    return `${text(node.indent)} out += ${partial}(${context}, ${at.data});`
  }

  /** A block that a helper or a partial will call. */
  #closure(program: Program | undefined, at: Bindings): string {
    if (!program) return 'noop'
    const [given, options, data] = [
      this.#variable('given'),
      this.#variable('options'),
      this.#variable('data'),
    ]
    const values = (program.blockParams ?? []).map((_, index) => `${options}.blockParams[${index}]`)
    return `(${given}, ${options}) => {
      const ${data} = ${options}?.data || ${at.data};
      ${functionBody(this.#enter(program, { ...at, data }, given, values))}
    }`
  }

  /** The statements of a block, with a new context and the values of its `as |names|`. */
  #enter(program: Program | undefined, outer: Bindings, value: string, values?: string[]): string {
    if (!program) return ''
    if (program.blockParams && !values) throw new Unsupported()
    const context = this.#variable('context')
    const depths = outer.depths && this.#variable('depths')
    const own = (program.blockParams ?? []).map(
      (name, index) => [name, values![index] ?? 'undefined'] as const,
    )
    // Of two parameters with one name, the first counts.
    const blockParams = new Map([...outer.blockParams, ...own.toReversed()])
    return `const ${context} = ${value}${depths ? `, ${depths} = descend(${outer.depths}, ${context})` : ''};
      ${this.#statements(program, { context, data: outer.data, depths, blockParams })}`
  }

  #variable(name: string): string {
    return `${name}${this.#ids++}`
  }
}

function text(value: string | undefined): string {
  return value ? `out += ${quote(value)};` : ''
}

function functionBody(statements: string): string {
  return `let out = '', line = 1, t, v;
    try { ${statements} } catch (reason) { throw fail(reason, line); }
    return out;`
}
