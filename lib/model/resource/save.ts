import { StaleVersionError } from '../../query/errors.js'
import type { Doc, Value } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { withDefaults } from './defaults.js'
import { include } from './include.js'
import { parentLinks } from './links.js'
import type { Model } from './model.js'
import {
  adopt,
  changedAttributes,
  changesOf,
  checkpoint,
  idOf,
  isVersion,
  peek,
  same,
  stateOf,
  type Row,
} from './record-state.js'
import * as remote from './remote/calls.js'
import { asValidationError, copyOf, unvalidated, validate } from './validate.js'
import { ValidationError } from '../../query/validation-error.js'

const HOOKS = { create: ['beforeCreate', 'afterCreate'], update: ['beforeUpdate', 'afterUpdate'] } as const

// Bounded because NaN, which the store then refuses, never equals the value that was validated.
const MOST_REVALIDATIONS = 3

/** Stores a new record, or what has changed in a stored one. If that fails, the record stays unsaved, with its values. */
export async function save(record: Row): Promise<void> {
  const state = stateOf(record)
  const { model, stored } = state
  const { binding, hooks } = model
  if (state.creating) {
    throw new WaypostError(
      'RESOURCE_SAVING',
      `This new ${model.name} is being saved. Await that before saving it again.`,
    )
  }
  const [before, after] = stored ? HOOKS.update : HOOKS.create
  const changes = (): object => changesOf(record)
  let restore: (() => void) | undefined

  async function run(): Promise<void> {
    await hooks.run('beforeValidate', record, changes)
    await validate(record)
    await hooks.run('afterValidate', record, changes)
    if (stored && changedAttributes(record).length === 0) return checkVersion(record)
    await hooks.run(before, record, changes)
    // What hooks or other code have set in the meantime is held to the same rules.
    for (let pass = 0; pass < MOST_REVALIDATIONS && unvalidated(record).length > 0; pass++)
      await validate(record)

    const written = changesOf(record)
    const sent = model.attributes.map((attribute) => copyOf(peek(record, attribute)))
    const doc = await refusing(model, stored ? update(record) : model.collection.insert(documentOf(record)))
    restore = checkpoint(record)
    // An attribute that was set while the write was under way stays, as a change still to be saved.
    const newer = model.attributes.filter((attribute, index) => !same(peek(record, attribute), sent[index]))
    adopt(record, withDefaults(doc, model.definition.defaults), newer)
    state.creating = false
    const moved = parentLinks(model).filter(({ name, foreignKey }) => foreignKey in written && name in record)
    await include([record], new Map(moved.map((link) => [link, new Map()])))
    await hooks.run(after, record, () => written)
  }

  state.creating = !stored
  try {
    if (binding.remote) return await remote.save(record)
    // A lone write is atomic as it is, and can share its commit with others.
    const alone = !hooks.has('beforeValidate', 'afterValidate', before, after) && !namesNewParent(record)
    await (alone ? run() : binding.atomically(run))
  } catch (error) {
    restore?.()
    throw error
  } finally {
    state.creating = false
  }
}

/** Stores new records: in one write, unless one of them may need the one before to be there. Call it in a transaction. */
export async function saveAll(model: Model, records: Row[]): Promise<void> {
  const isTree = parentLinks(model).some(({ target }) => target.definition === model.definition)
  const singly = isTree || model.hooks.has('beforeValidate', 'afterValidate', ...HOOKS.create)
  const parents = new Set<string>()
  for (const [index, record] of records.entries()) {
    await (singly ? save(record) : validate(record, parents)).catch((cause) => {
      if (!(cause instanceof ValidationError)) throw cause
      throw new ValidationError(cause.errors, {
        cause,
        subject: `${model.name} ${index + 1} of ${records.length}`,
      })
    })
  }
  if (singly) return
  const docs = await refusing(model, model.collection.insertMany(records.map(documentOf)))
  records.forEach((record, index) => adopt(record, docs[index]!))
}

/** Fails when the record was told to expect another version than the one it has read. */
export function checkVersion(record: Row): void {
  const { model, stored } = stateOf(record)
  if (model.definition.versioned && record.version !== stored?.version) {
    throw new StaleVersionError(model.definition.name)
  }
}

/** What an insert stores. */
function documentOf(record: Row): Doc {
  const doc: Doc = {}
  for (const attribute of stateOf(record).model.attributes) {
    const value = record[attribute.name]
    if (value !== undefined && !isVersion(attribute)) doc[attribute.name] = value as Value
  }
  return doc
}

function namesNewParent(record: Row): boolean {
  const { model, stored } = stateOf(record)
  return parentLinks(model).some(({ foreignKey }) => record[foreignKey] !== stored?.[foreignKey])
}

function update(record: Row): Promise<Doc> {
  const { model } = stateOf(record)
  const [$set, $unset]: [Doc, Doc] = [{}, {}]
  for (const { name } of changedAttributes(record)) {
    if (record[name] === undefined) $unset[name] = true
    else $set[name] = record[name] as Value
  }
  if (model.definition.versioned && record.version !== undefined) $set.version = record.version as Value
  return model.collection.update(idOf(record), { $set, $unset })
}

function refusing<T>(model: Model, write: Promise<T>): Promise<T> {
  return write.catch((error) => Promise.reject(asValidationError(model, error)))
}
