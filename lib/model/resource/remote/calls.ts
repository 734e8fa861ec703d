import { parseChanges } from '../../../query/changes.js'
import { toDocument } from '../../../query/document.js'
import { NotFoundError } from '../../../query/errors.js'
import { parseFilter } from '../../../query/filter.js'
import type { Doc, Id } from '../../../query/values.js'
import { unsupported } from '../../../store/remote/errors.js'
import type { PrepareWrite } from '../../../store/remote/remote-collection.js'
import { castSet, isRelative, toEdit, toFields } from '../assign.js'
import { translate } from '../filters.js'
import type { Includes } from '../include.js'
import type { Model } from '../model.js'
import { adopt, changedAttributes, idOf, peek, same, stateOf, type Row } from '../record-state.js'
import { asValidationError, copyOf } from '../validate.js'
import { checkFields } from './check.js'
import { documentFrom, pathsOf, recordFrom, setRelations } from './records.js'

// The calls of a Resource on a remote database. Each is one request: hooks, relations and defaults are the server's.

const lastWrites = new WeakMap<Row, Promise<unknown>>()

/** `target` holds the id, and any other attribute that the record's path is made of. */
export async function read(model: Model, target: Doc, includes?: Includes): Promise<Row | undefined> {
  const answer = await model.binding.remote!.read(target, pathsOf(includes))
  return answer && recordFrom(model, answer, includes)
}

export async function reload(
  record: Row,
  includes: Includes,
  { attributes }: { attributes: boolean },
): Promise<void> {
  const { model, stored } = stateOf(record)
  if (!stored) throw unsupported('relations for a record that has not been saved', 'Save it first.')
  const answer = await model.binding.remote!.read(stored, pathsOf(includes))
  if (!answer) throw new NotFoundError(model.definition.name, idOf(record))
  if (attributes) adopt(record, documentFrom(model, answer))
  setRelations(record, answer, includes)
}

/** Sends the record's changes, and `operators` with them. */
export function save(record: Row, operators: Row = {}): Promise<void> {
  return inRecordsTurn(record, () => prepareSave(record, operators))
}

async function prepareSave(record: Row, operators: Row): Promise<() => Promise<void>> {
  const { model, stored } = stateOf(record)
  const { binding, definition, attributes } = model
  const written = stored ? changedAttributes(record) : attributes.filter(({ automatic }) => !automatic)
  const fields = Object.fromEntries(written.map(({ name }) => [name, copyOf(record[name])]))
  const sent = attributes.map((attribute) => copyOf(peek(record, attribute)))
  if (stored && written.length === 0 && Object.keys(operators).length === 0) return async () => {}
  const version = definition.versioned ? { version: record.version } : {}
  await checkFields(model, fields)

  return async () => {
    const answer = stored
      ? await change(model, stored, withFields(castSet(model, operators), { ...version, ...fields }))
      : await binding.remote!.create(storable(model, fields))
    if (!answer) throw new NotFoundError(definition.name, idOf(record))
    // An attribute that was set while the write was under way stays, as a change still to be saved.
    const newer = attributes.filter((attribute, index) => !same(peek(record, attribute), sent[index]))
    adopt(record, documentFrom(model, answer), newer)
    const moved = [...model.links.values()].filter(
      (link) => link.kind === 'belongsTo' && link.foreignKey in fields && link.name in record,
    )
    // Left in place, it would be the parent that the record no longer has.
    for (const { name } of moved) delete record[name]
  }
}

export async function update(model: Model, target: Doc, changes: unknown): Promise<Row | undefined> {
  if (typeof changes === 'function')
    throw unsupported('update() by a function', 'Use operators, or a version.')
  toEdit(model, changes)
  const fields = isRelative(changes) ? undefined : toFields(model, changes)
  const edits = fields ? withFields({}, fields) : castSet(model, changes as Row)
  const answer = await inTurn(model, target, async () => {
    if (fields) await checkFields(model, fields)
    return () => change(model, target, edits)
  })
  return answer && recordFrom(model, answer)
}

/** Resolves to the record as it was, or to nothing if there was none. */
export async function remove(model: Model, target: Doc): Promise<Row | undefined> {
  const take = (): Promise<Doc | undefined> => model.binding.remote!.take(target)
  const doc = await inTurn(model, target, async () => take)
  return doc && recordFrom(model, doc)
}

export async function removeHeld(record: Row): Promise<void> {
  await inRecordsTurn(record, async () => {
    const { model, stored } = stateOf(record)
    const version = model.definition.versioned ? (record.version as number | undefined) : undefined
    return () => model.binding.remote!.remove(stored!, { version })
  })
}

/** The record that a filter names, which must be all that it does. */
export function byFilter(model: Model, filter: unknown): Doc {
  return model.binding.remote!.target(parseFilter(translate(model, filter, [])))
}

function inTurn<T>(
  { binding, definition }: Model,
  target: Doc | undefined,
  prepare: PrepareWrite<T>,
): Promise<T> {
  return binding.remote!.inTurn(target?.[definition.primaryKey] as Id | undefined, prepare)
}

/** After the answer to this record's last write, on which its changes and its version depend. */
function inRecordsTurn<T>(record: Row, prepare: PrepareWrite<T>): Promise<T> {
  const { model, stored } = stateOf(record)
  const last = lastWrites.get(record)
  const write = inTurn(model, stored, () => (last ? last.then(prepare, prepare) : prepare()))
  lastWrites.set(record, write)
  return write
}

function change(model: Model, target: Doc, changes: unknown): Promise<Doc | undefined> {
  const { operators, apply } = parseChanges(changes)
  return model.binding.remote!.change(target, operators, apply)
}

function withFields(changes: Row, fields: Row): Row {
  const { operators } = parseChanges(changes)
  const [$set, $unset] = [{ ...(operators.$set as Row) }, { ...(operators.$unset as Row) }]
  for (const [name, value] of Object.entries(fields)) {
    if (value !== undefined) $set[name] = Object.hasOwn($set, name) ? $set[name] : value
    else if (name !== 'version') $unset[name] = true
  }
  return { ...operators, $set, $unset }
}

function storable(model: Model, fields: Row): Doc {
  try {
    return toDocument(fields)
  } catch (error) {
    throw asValidationError(model, error)
  }
}
