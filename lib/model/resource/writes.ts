import { mergeDeep } from '../../query/changes.js'
import { InvalidQueryError, NotFoundError } from '../../query/errors.js'
import { describe, type Doc, type Id } from '../../query/values.js'
import { assign, isRelative, toEdit, toFields } from './assign.js'
import { castId } from './cast-fields.js'
import { eachRecord } from './each-record.js'
import { equalities, storedFilter } from './filters.js'
import { include, type Includes } from './include.js'
import type { Model } from './model.js'
import type { Row } from './record-state.js'
import * as remote from './remote/calls.js'
import { remove, removeAll } from './remove.js'
import { RecordQuery } from './resource-query.js'
import { save, saveAll } from './save.js'

// The writes of a Resource class. Each one goes through records, so that none escapes validation or a hook.

export async function insert(model: Model, fields: unknown): Promise<Row> {
  return saved(new model.Class(fields ?? (null as never)) as Row)
}

export async function insertMany(model: Model, list: unknown): Promise<Row[]> {
  if (!Array.isArray(list)) throw new InvalidQueryError(`insertMany takes a list, not ${describe(list)}.`)
  const records = list.map((fields) => new model.Class(fields ?? null) as Row)
  await model.binding.atomically(() => saveAll(model, records))
  return records
}

export async function put(model: Model, input: unknown): Promise<Row> {
  const fields = toFields(model, withHidden(model, input))
  const replaced = model.attributes.filter(({ automatic }) => !automatic)
  const cleared = Object.fromEntries(replaced.map(({ name }) => [name, undefined]))
  return editOrInsert(model, fields, (record) => assign(record, { ...cleared, ...fields }))
}

export async function merge(model: Model, args: unknown[]): Promise<Row> {
  const { primaryKey } = model.definition
  const fields = { ...toFields(model, args.at(-1)), ...(args.length > 1 && { [primaryKey]: args[0] }) }
  if (fields[primaryKey] === undefined)
    throw new InvalidQueryError(`merge needs the ${primaryKey} of a record.`)
  return editOrInsert(model, fields, (record) => {
    const current = Object.fromEntries(Object.keys(fields).map((name) => [name, record[name]]))
    assign(record, mergeDeep(current as Doc, fields as Doc))
  })
}

export async function update(model: Model, id: unknown, changes: unknown): Promise<Row> {
  if (model.binding.remote) {
    const record = await withId(model, id, (target) => remote.update(model, target, changes))
    return record ?? Promise.reject(new NotFoundError(model.definition.name, id as Id))
  }
  const edit = typeof changes === 'function' ? undefined : toEdit(model, changes)
  return model.binding.atomically(async () => {
    const record = await read(model, id)
    if (!record) throw new NotFoundError(model.definition.name, id as Id)
    const decided = edit ?? toEdit(model, (await (changes as (record: Row) => unknown)(record)) ?? {})
    decided(record)
    return saved(record)
  })
}

export async function updateOne(
  model: Model,
  filter: unknown,
  changes: unknown,
  upsert = false,
): Promise<Row | undefined> {
  if (model.binding.remote && !upsert) return remote.update(model, remote.byFilter(model, filter), changes)
  const edit = toEdit(model, changes)
  return model.binding.atomically(async () => {
    const record = await readFirst(model, filter)
    if (!record) return upsert ? saved(upserted(model, filter, changes)) : undefined
    edit(record)
    return saved(record)
  })
}

export async function updateMany(model: Model, filter: unknown, changes: unknown): Promise<number> {
  const edit = toEdit(model, changes)
  return model.binding.atomically(async () =>
    eachRecord(model, await storedFilter(model, filter), (record) => {
      edit(record)
      return save(record)
    }),
  )
}

export async function deleteById(model: Model, id: unknown): Promise<Row | undefined> {
  if (model.binding.remote) return withId(model, id, (target) => remote.remove(model, target))
  return model.binding.atomically(async () => removed(await read(model, id)))
}

export async function deleteOne(model: Model, filter: unknown): Promise<Row | undefined> {
  if (model.binding.remote) return remote.remove(model, remote.byFilter(model, filter))
  return model.binding.atomically(async () => removed(await readFirst(model, filter)))
}

export async function deleteMany(model: Model, filter: unknown): Promise<number> {
  return model.binding.atomically(async () => removeAll(model, await storedFilter(model, filter)))
}

export async function read(model: Model, given: unknown, includes?: Includes): Promise<Row | undefined> {
  if (model.binding.remote) return withId(model, given, (target) => remote.read(model, target, includes))
  const id = castId(model.Class, given)
  const doc = id === undefined ? undefined : await model.binding.get(id)
  const record = doc && model.toRecord(doc)
  if (record && includes) await include([record], includes)
  return record
}

async function withId(
  model: Model,
  given: unknown,
  call: (target: Doc) => Promise<Row | undefined>,
): Promise<Row | undefined> {
  const id = castId(model.Class, given)
  return id === undefined ? undefined : call({ [model.definition.primaryKey]: id })
}

/** A record's hidden attributes are not among its keys, and `put` would clear them. */
function withHidden(model: Model, input: unknown): unknown {
  if (!(input instanceof model.Class)) return input
  return Object.fromEntries(model.attributes.map(({ name }) => [name, (input as Row)[name]]))
}

async function readFirst(model: Model, filter: unknown): Promise<Row | undefined> {
  return new RecordQuery(model).where(filter).first()
}

function editOrInsert(model: Model, fields: Row, edit: (record: Row) => void): Promise<Row> {
  return model.binding.atomically(async () => {
    const record = await read(model, fields[model.definition.primaryKey])
    if (!record) return insert(model, fields)
    edit(record)
    return saved(record)
  })
}

/** A new record: its defaults, then the equalities of the filter, then the changes. */
function upserted(model: Model, filter: unknown, changes: unknown): Row {
  const record = new model.Class(equalities(model, filter)) as Row
  const { $setOnInsert, ...rest } = changes as Row
  const onInsert = isRelative(changes) && $setOnInsert !== undefined
  if (onInsert) toEdit(model, { $set: $setOnInsert })(record)
  toEdit(model, onInsert ? rest : changes)(record)
  return record
}

async function saved(record: Row): Promise<Row> {
  await save(record)
  return record
}

async function removed(record: Row | undefined): Promise<Row | undefined> {
  if (record) await remove(record)
  return record
}
