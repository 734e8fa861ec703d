import { StaleVersionError } from '../../query/errors.js'
import type { Doc } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { humanize, singularize } from '../../support/inflector.js'
import type { DirectLink } from './links.js'
import type { Model } from './model.js'
import { idOf, stateOf, type Row } from './record-state.js'
import { eachRecord } from './each-record.js'
import { save } from './save.js'

/** Whether deleting takes no more than removing documents. */
function deletesPlainly(model: Model): boolean {
  return !model.hooks.has('beforeDelete', 'afterDelete') && dependents(model).length === 0
}

/** Deletes a record that the caller holds. One that is gone already is no error. */
export function removeHeld(record: Row): Promise<void> {
  const { model } = stateOf(record)
  const { name, versioned } = model.definition
  return model.binding.atomically(async () => {
    const doc = await model.collection.get(idOf(record))
    if (!doc) return
    if (versioned && model.toRecord(doc).version !== record.version) throw new StaleVersionError(name)
    await remove(record)
  })
}

/** Deletes a record and deals with its children. Call it in a transaction. `seen` ends a cascade that loops. */
export async function remove(record: Row, seen = new Set<string>()): Promise<void> {
  const { model } = stateOf(record)
  const id = idOf(record)
  const key = JSON.stringify([model.definition.name, id])
  if (seen.has(key)) return
  seen.add(key)

  await model.hooks.run('beforeDelete', record, () => ({}))
  const links = dependents(model)
  for (const link of links) {
    if (link.onDelete === 'restrict' && (await link.target.collection.findOne({ [link.foreignKey]: id }))) {
      throw inUse(model, link)
    }
  }
  for (const { onDelete, target, foreignKey } of links) {
    const children: Doc = { [foreignKey]: id }
    if (onDelete === 'cascade') await removeAll(target, children, seen)
    if (onDelete !== 'nullify') continue
    await eachRecord(target, children, (child) => {
      child[foreignKey] = target.attribute(foreignKey).nullable ? null : undefined
      return save(child)
    })
  }
  await model.collection.delete(id)
  await model.hooks.run('afterDelete', record, () => ({}))
}

/** Deletes what a stored-level filter selects, and resolves to how many. Call it in a transaction. */
export function removeAll(model: Model, filter: Doc, seen = new Set<string>()): Promise<number> {
  if (deletesPlainly(model)) return model.collection.deleteMany(filter)
  return eachRecord(model, filter, (record) => remove(record, seen))
}

function dependents(model: Model): DirectLink[] {
  return [...model.links.values()].filter(
    (link): link is DirectLink => !link.steps && link.onDelete !== undefined,
  )
}

function inUse(model: Model, { name }: DirectLink): WaypostError {
  const [parent, children] = [singularize(model.definition.name), name].map((word) =>
    humanize(word).toLowerCase(),
  )
  return new WaypostError(
    'RESOURCE_IN_USE',
    `This ${parent} is in use. Delete or move its ${children} first.`,
    { status: 409 },
  )
}
