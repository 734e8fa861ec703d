import { type Call, type Expression, hasArguments, isScoped, type Path, simpleName } from './syntax.js'

/** Thrown at syntax that is left to Handlebars' runtime. */
export class Unsupported extends Error {}

/** The JavaScript variables that hold a template's state at one point. */
export interface Bindings {
  context: string
  data: string
  /** Only in templates that use `../`. */
  depths: string | undefined
  blockParams: ReadonlyMap<string, string>
}

/** Every piece of template text reaches the generated code through here. */
export const quote = (text: string): string => JSON.stringify(text)

/** Writes JavaScript for the values in a template. The code may use `t` and `v` as scratch variables. */
export class Expressions {
  /** From each helper that is called to the constant that holds it. */
  readonly usedHelpers = new Map<string, string>()
  readonly #helpers: ReadonlyMap<string, unknown>

  constructor(helpers: ReadonlyMap<string, unknown>) {
    this.#helpers = helpers
  }

  value(node: Expression, at: Bindings): string {
    if (node.type === 'PathExpression') return this.#path(node, at)
    if (node.type === 'SubExpression') return this.call(node, at)
    return node.type === 'StringLiteral' ? quote(node.value as string) : String(node.value)
  }

  /** `{{name}}`, `{{name argument}}` or `(name argument)`. */
  call(node: Call, at: Bindings): string {
    const { path } = node
    if (path.type !== 'PathExpression') throw new Unsupported()
    const name = simpleName(path)
    const isBlockParam = name !== undefined && at.blockParams.has(name)
    if (!isBlockParam && (hasArguments(node) || (name !== undefined && this.#isHelper(name)))) {
      return this.helperCall(node, at)
    }
    // A function in the data is called: as a helper if it has a helper's kind of name.
    const invoke =
      name === undefined || isBlockParam
        ? `v.call(${at.context})`
        : `v.call(${at.context} ?? NULL_CONTEXT, ${this.#options(name, node, at, '')})`
    return `(typeof (v = ${this.#path(path, at)}) === 'function' ? ${invoke} : v)`
  }

  /** `blocks` is the source of the `fn` and `inverse` options. */
  helperCall(node: Call, at: Bindings, blocks = ''): string {
    const name = simpleName(node.path)
    if (name === undefined || !this.#helpers.has(name) || at.blockParams.has(name)) throw new Unsupported()
    if (!this.usedHelpers.has(name)) this.usedHelpers.set(name, `helper${this.usedHelpers.size}`)
    const args = [...node.params.map((param) => this.value(param, at)), this.#options(name, node, at, blocks)]
    return `${this.usedHelpers.get(name)}.call(${at.context} ?? NULL_CONTEXT, ${args.join(', ')})`
  }

  #isHelper(name: string): boolean {
    return this.#helpers.has(name) || CONTROL_HELPERS.has(name)
  }

  #options(name: string, { hash }: Call, at: Bindings, blocks: string): string {
    // Handlebars fills the hash from the last pair to the first.
    const pairs = (hash?.pairs ?? []).toReversed().map(({ key, value }) => {
      if (key === '__proto__' || value.type === 'UndefinedLiteral') throw new Unsupported()
      return `${quote(key)}: ${this.value(value, at)}`
    })
    return `{ name: ${quote(name)}, hash: {${pairs.join(', ')}}, data: ${at.data}, scope, lookupProperty${blocks} }`
  }

  #path(path: Path, at: Bindings): string {
    const [first, ...rest] = path.parts
    if (first === '' || (path.data && path.depth > 0)) throw new Unsupported()
    const blockParam = first && !path.depth && !isScoped(path) ? at.blockParams.get(first) : undefined
    if (blockParam) return rest.reduce(property, blockParam)
    if (first && path.data) return path.parts.reduce(dataProperty, at.data)
    return path.parts.reduce(property, path.depth ? `${at.depths}[${path.depth}]` : at.context)
  }
}

/** Handlebars' own helpers that are not ordinary functions to us. An application cannot replace them. */
export const CONTROL_HELPERS = new Set([
  'if',
  'unless',
  'each',
  'with',
  'helperMissing',
  'blockHelperMissing',
])

function property(parent: string, name: string): string {
  return `((t = ${parent}) === undefined || t === null ? t : ${read(name)})`
}

// `@` paths stop at any falsy value.
function dataProperty(parent: string, name: string): string {
  return `((t = ${parent}) && ${read(name)})`
}

// Each read is written out, so that each has an inline cache of its own.
function read(name: string): string {
  const key = quote(name)
  if (name === '__proto__') return `lookupProperty(t, ${key})`
  return `(typeof (v = t[${key}]) === 'function' ? ownFunction(t, ${key}, v) : v)`
}
