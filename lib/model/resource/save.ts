import { StaleVersionError } from '../../query/errors.js'
import type { Doc, Value } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { withDefaults } from './defaults.js'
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
import { asValidationError, validate } from './validate.js'

/** Stores a new record, or what has changed in a stored one. If it fails, the record is left unsaved, with its values. */
export async function save(record: Row): Promise<void> {
  const state = stateOf(record)
  const { model, stored } = state
  if (state.creating) {
    throw new WaypostError(
      'RESOURCE_SAVING',
      `This new ${model.name} is being saved. Await that before saving it again.`,
    )
  }
  const { binding } = model
  const [before, after] = stored
    ? (['beforeUpdate', 'afterUpdate'] as const)
    : (['beforeCreate', 'afterCreate'] as const)
  const { hooks } = model
  const changes = (): object => changesOf(record)
  let restore: (() => void) | undefined

  async function write(): Promise<void> {
    await hooks.run('beforeValidate', record, changes)
    await validate(record)
    await hooks.run('afterValidate', record, changes)
    if (stored && changedAttributes(record).length === 0) return checkVersion(record)
    await hooks.run(before, record, changes)
    // What the hooks have set is held to the same rules.
    if (hooks.has('afterValidate', before)) await validate(record)
    const written = changesOf(record)
    const sent = model.attributes.map((attribute) => peek(record, attribute))
    const doc = await (stored ? update(record) : insert(record)).catch((error) => {
      throw asValidationError(model, error)
    })
    restore = checkpoint(record)
    // An attribute that was set while the write was under way stays, as a change still to be saved.
    const newer = model.attributes.filter((attribute, index) => !same(peek(record, attribute), sent[index]))
    adopt(record, withDefaults(doc, model.definition.defaults), newer)
    for (const { name, foreignKey } of parentLinks(model)) if (foreignKey in written) delete record[name]
    state.creating = false
    await hooks.run(after, record, () => written)
  }

  state.creating = !stored
  try {
    // A lone write is atomic as it is, and can share its commit with others.
    const alone =
      !hooks.has('beforeValidate', 'afterValidate', before, after) && !namesNewParent(model, record)
    await (alone ? write() : binding.atomically(write))
  } catch (error) {
    restore?.()
    throw error
  } finally {
    state.creating = false
  }
}

/** Fails when the record was told to expect another version than the one it has read. */
export function checkVersion(record: Row): void {
  const { model, stored } = stateOf(record)
  if (model.definition.versioned && record.version !== stored?.version)
    throw new StaleVersionError(model.definition.name)
}

function namesNewParent(model: Model, record: Row): boolean {
  const { stored } = stateOf(record)
  return parentLinks(model).some(({ foreignKey }) => record[foreignKey] !== stored?.[foreignKey])
}

function insert(record: Row): Promise<Doc> {
  const { model } = stateOf(record)
  const given = model.attributes.filter((attribute) => !isVersion(attribute))
  return model.collection.insert(Object.fromEntries(given.map(({ name }) => [name, record[name]])) as Doc)
}

async function update(record: Row): Promise<Doc> {
  const { model } = stateOf(record)
  const [$set, $unset]: [Doc, Doc] = [{}, {}]
  for (const { name } of changedAttributes(record)) {
    if (record[name] === undefined) $unset[name] = true
    else $set[name] = record[name] as Value
  }
  if (model.definition.versioned && record.version !== undefined) $set.version = record.version as Value
  return model.collection.update(idOf(record), { $set, $unset })
}
