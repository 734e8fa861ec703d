import { equal } from '../../query/compare.js'
import { clone, type Doc, type Id, type Value } from '../../query/values.js'
import { isScalar, type Attribute } from './attribute.js'
import type { Model } from './model.js'

/** A record as this folder sees it: attributes and included relations, by name. */
export type Row = Record<string, unknown>

export type Changes = Record<string, { from: unknown; to: unknown }>

/** What a record knows besides its values. */
export class RecordState {
  /** The values behind accessors, each copied from `stored` when it is first read. */
  drafts: Map<string, unknown> | undefined
  /** Values that have passed validation. Parsing them again would apply a transform twice. */
  validated: Map<string, unknown> | undefined
  creating = false

  constructor(
    readonly model: Model,
    /** The document as it was last read or written, never edited. A new record has none. */
    public stored?: Doc,
  ) {}
}

export let stateOf: (record: object) => RecordState

/** The root of every record. A private field keeps the state out of copies, logs and comparisons. */
export class Stateful {
  readonly #state: RecordState

  constructor(state: RecordState) {
    this.#state = state
    // This runs for every row read, so nothing is parsed, and nested values are not copied until they are used.
    const { model, stored } = state
    for (const attribute of model.visible) {
      if (isGuarded(attribute)) Object.defineProperty(this, attribute.name, accessorFor(attribute))
      else if (stored) show(this as object as Row, attribute, stored[attribute.name])
    }
  }

  static {
    stateOf = (record) => (record as Stateful).#state
  }
}

/** Whether the value sits behind an accessor. A flat list is quicker to copy than an accessor is to define. */
function isGuarded(attribute: Attribute): boolean {
  return attribute.hidden || !isScalar(attribute.item ?? attribute)
}

const accessors = new WeakMap<Attribute, PropertyDescriptor>()

/** One descriptor for all records of a class, so that they keep one shape. */
export function accessorFor(attribute: Attribute): PropertyDescriptor {
  const known = accessors.get(attribute)
  if (known) return known
  const { name, hidden } = attribute
  const descriptor = {
    enumerable: !hidden,
    configurable: true,
    get(this: object): unknown {
      const state = stateOf(this)
      const drafts = (state.drafts ??= new Map())
      if (!drafts.has(name)) drafts.set(name, clone(state.stored?.[name]))
      return drafts.get(name)
    },
    set(this: object, value: unknown): void {
      ;(stateOf(this).drafts ??= new Map()).set(name, value)
    },
  }
  accessors.set(attribute, descriptor)
  return descriptor
}

function show(record: Row, { name, automatic }: Attribute, value: Value | undefined): void {
  if (value !== undefined) record[name] = typeof value === 'object' && !automatic ? clone(value) : value
}

/** Drops the record's own value of an attribute for the stored one. */
export function revert(record: Row, attribute: Attribute): void {
  const { stored, drafts } = stateOf(record)
  const value = stored?.[attribute.name]
  if (isGuarded(attribute)) drafts?.delete(attribute.name)
  else if (value !== undefined) show(record, attribute, value)
  else if (Object.hasOwn(record, attribute.name)) delete record[attribute.name]
}

/** The value of an attribute, for reading only: it may be the stored document's own. */
export function peek(record: Row, attribute: Attribute): unknown {
  const { stored, drafts } = stateOf(record)
  return isGuarded(attribute) && !drafts?.has(attribute.name)
    ? stored?.[attribute.name]
    : record[attribute.name]
}

export function changedAttributes(record: Row): Attribute[] {
  const { model, stored } = stateOf(record)
  return model.attributes.filter(
    (attribute) => !isVersion(attribute) && !same(peek(record, attribute), stored?.[attribute.name]),
  )
}

export function changesOf(record: Row): Changes {
  const { stored } = stateOf(record)
  return Object.fromEntries(
    changedAttributes(record).map(({ name }) => [name, { from: clone(stored?.[name]), to: record[name] }]),
  )
}

/** Makes `doc` what the record is compared with. Attributes take its values, except those in `kept`. */
export function adopt(record: Row, doc: Doc, kept: readonly Attribute[] = []): void {
  const state = stateOf(record)
  state.stored = doc
  state.validated = undefined
  for (const attribute of state.model.attributes) if (!kept.includes(attribute)) revert(record, attribute)
}

/** Returns a function that puts the record back as it is now, for a write that is undone. */
export function checkpoint(record: Row): () => void {
  const state = stateOf(record)
  const { stored, validated, model } = state
  const values = model.attributes.map((attribute) => [attribute, record[attribute.name]] as const)
  return () => {
    Object.assign(state, { stored, validated })
    for (const [attribute, value] of values) {
      revert(record, attribute)
      if (record[attribute.name] !== value) record[attribute.name] = value
    }
  }
}

/** The id that a stored record has in the database. */
export function idOf(record: Row): Id {
  const { model, stored } = stateOf(record)
  return stored?.[model.definition.primaryKey] as Id
}

/** On a record, `version` is not a value to store but the version that a write expects to find. */
export function isVersion({ name, automatic }: Attribute): boolean {
  return automatic && name === 'version'
}

/** Unlike in a filter, `null` is not the same as missing. */
export function same(a: unknown, b: unknown): boolean {
  return a === b || (a !== undefined && b !== undefined && equal(a as Value, b as Value))
}
