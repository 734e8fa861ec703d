import { WaypostError } from '../../support/errors.js'
import { harmlessUrl } from '../harmless-url.js'
import type { Block, Frame } from '../helper.js'
import { escapeHtml } from '../html.js'
import { currentRendering } from '../rendering.js'
import { missingPartial, placeError } from '../view-errors.js'
import type { Environment, Template } from './template.js'

export const PARTIAL_BLOCK = '@partial-block'

/** What Handlebars gives a block or a helper as `this`, in place of null. */
const NULL_CONTEXT = Object.seal({})

/** Own properties and inherited getters are open. Inherited methods, `constructor` and `__proto__` are not. */
export function lookupProperty(parent: unknown, name: string): unknown {
  const value = (parent as Frame)[name]
  if (value === undefined || value === null) return value
  if (typeof value === 'function') return ownFunction(parent, name, value)
  return name === '__proto__' && !Object.hasOwn(parent as object, name) ? undefined : value
}

function ownFunction(parent: unknown, name: string, value: { prototype?: unknown }): unknown {
  if (name === 'constructor' && value.prototype === parent) return undefined
  return Object.hasOwn(parent as object, name) ? value : undefined
}

function raw(value: unknown): string {
  return value === undefined || value === null ? '' : '' + value
}

/** What `{{#if}}` takes for true. */
export function truthy(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value)
}

/** The contexts that `../` climbs through. A block that keeps its context adds no level. */
function descend(depths: unknown[], context: unknown): unknown[] {
  // Loose, as in Handlebars.
  const same = context == depths[0] || (context === NULL_CONTEXT && depths[0] === null)
  return same ? depths : [context, ...depths]
}

/** What `each` walks when it is not given an array. Without `keys`, positions are the keys. */
function entriesOf(value: unknown): { values: unknown[]; keys?: string[] } {
  if (typeof value !== 'object' || value === null) return { values: [] }
  if ((value as Partial<Iterable<unknown>>)[Symbol.iterator]) return { values: [...(value as unknown[])] }
  return { values: Object.values(value), keys: Object.keys(value) }
}

// Not a spread: V8 gives a spread copy a new hidden class each time that it gains a property.
function createFrame(data: Frame | undefined, values?: Frame): Frame {
  return Object.assign({}, data, { _parent: data }, values)
}

/** The names that generated code can use. */
export const RUNTIME = {
  NULL_CONTEXT,
  createFrame,
  currentRendering,
  descend,
  entriesOf,
  escapeHtml,
  harmlessUrl,
  lookupProperty,
  noop: (): string => '',
  ownFunction,
  raw,
  truthy,
}

interface FileRuntime {
  helpers: Environment['helpers']
  fail(reason: unknown, line: number): Error
  partial(name: string): Template
  partialWithBlock(name: string, block: Block): Template
}

export function createRuntime(file: string, environment: Environment): typeof RUNTIME & FileRuntime {
  return {
    ...RUNTIME,
    helpers: environment.helpers,
    fail: (reason, line) => placeError(reason, { file, line }),
    // The template makes the call itself, so that V8 sees one target there and can inline it.
    partial(name) {
      const found = name === PARTIAL_BLOCK ? renderPartialBlock : environment.findPartial(name)?.render
      if (!found) throw missingPartial(name, environment.partialNames())
      return found
    },
    partialWithBlock: (name, block) => (context, data) => {
      const render = environment.findPartial(name)?.render ?? renderPartialBlock
      return render(context, withPartialBlock(data, block))
    },
  }
}

function renderPartialBlock(context: unknown, data: Frame): string {
  const block = data['partial-block'] as Block | undefined
  if (block) return block(context, { data })
  const detail = 'This partial prints a block, but was given none. Call it as {{#> name}}…{{/name}}.'
  throw new WaypostError('VIEW_PARTIAL_NOT_FOUND', detail)
}

/** Inside the block, `@partial-block` is again what it was where the block was written. */
function withPartialBlock(data: Frame, block: Block): Frame {
  const inner: Block = (context, options) =>
    block(context, { data: createFrame(options?.data, { 'partial-block': data['partial-block'] }) })
  return createFrame(data, { 'partial-block': inner })
}
