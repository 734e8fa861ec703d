import { StaleVersionError } from '../query/errors.js'
import type { Doc } from '../query/values.js'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import type { Database } from './database.js'

export interface HookContext<T = Doc> {
  /** What an update replaces. */
  previous?: T
  /** The database, inside the transaction of the write. */
  db: Database
}

export type Hook<T = Doc> = (doc: T, context: HookContext<T>) => unknown

/**
 * Hooks around each write of a document. They may be async and run inside its transaction, so one that throws
 * undoes the write. `beforeInsert` and `beforeUpdate` may alter the document in place.
 */
export interface Plugin<T = Doc> {
  /** Alters a document about to be inserted or updated. Synchronous, and so needs no transaction. */
  prepare?(doc: T, previous: T | undefined): void
  beforeInsert?(doc: T, context: HookContext<T>): unknown
  afterInsert?(doc: T, context: HookContext<T>): unknown
  beforeUpdate?(doc: T, context: Required<HookContext<T>>): unknown
  afterUpdate?(doc: T, context: Required<HookContext<T>>): unknown
  beforeDelete?(doc: T, context: HookContext<T>): unknown
  afterDelete?(doc: T, context: HookContext<T>): unknown
}

export const HOOKS = [
  'beforeInsert',
  'afterInsert',
  'beforeUpdate',
  'afterUpdate',
  'beforeDelete',
  'afterDelete',
] as const

export type HookName = (typeof HOOKS)[number]

/** A hook whose name is misspelt would silently never run. */
export function checkPlugin(plugin: Plugin): void {
  const names = ['prepare', ...HOOKS] as const
  const stray = Object.keys(plugin ?? {}).find(
    (key) => /^(before|after)/.test(key) && !HOOKS.includes(key as HookName),
  )
  if (stray === undefined && names.some((name) => typeof plugin?.[name] === 'function')) return
  const problem =
    stray === undefined ? 'A plugin is an object with at least one hook.' : `There is no hook '${stray}'.`
  throw new WaypostError('COLLECTION_INVALID_PLUGIN', problem + suggest(stray ?? '', names))
}

/** Keeps `createdAt` and `updatedAt`. An insert may bring its own, as an import does. */
export const timestamps: Plugin = {
  prepare(doc, previous) {
    const now = new Date()
    doc.createdAt ??= previous?.createdAt ?? now
    doc.updatedAt = previous ? now : (doc.updatedAt ?? now)
  },
}

/** Counts writes in `version`, and refuses one that names any version but the stored one. */
export function versioned(collection: string): Plugin {
  return {
    prepare(doc, previous) {
      if (!previous) return void (doc.version ??= 1)
      const stored = typeof previous.version === 'number' ? previous.version : 0
      const named = doc.version
      if (named !== undefined && named !== previous.version && named !== stored)
        throw new StaleVersionError(collection)
      doc.version = stored + 1
    },
  }
}
