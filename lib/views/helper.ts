import type { RenderScope } from './render-scope.js'

/** The `@` variables in force at a point in a template. */
export type Frame = Record<string, unknown>

/** The inside of a block, rendered with the given value as `this`. */
export type Block = (context: unknown, options?: { data?: Frame; blockParams?: unknown[] }) => string

/** The last argument of every helper: Handlebars' own options, and the request's `scope`. */
export interface HelperOptions<Hash = Record<string, unknown>> {
  name: string
  /** The `key=value` arguments. */
  hash: Hash
  data: Frame
  scope: RenderScope
  /** The block and its `{{else}}` part, when called as `{{#name}}`. */
  fn?: Block
  inverse?: Block
  /** Reads a property by the rules that templates follow. */
  lookupProperty(parent: unknown, name: string): unknown
}

/** A function that views call. It gets the template's arguments, then `HelperOptions`. */
export type Helper = (...args: never[]) => unknown

/** The arguments of a helper that takes a varying number of them. */
export type HelperArguments<Hash = Record<string, unknown>> = [...unknown[], HelperOptions<Hash>]

/** Takes the options off the end, leaving what the template passed. */
export function takeOptions<Hash>(args: HelperArguments<Hash>): HelperOptions<Hash> {
  return args.pop() as HelperOptions<Hash>
}
