import { InvalidQueryError } from '../../query/errors.js'
import type { Doc, Value } from '../../query/values.js'
import { pascalCase, singularize } from '../../support/inflector.js'
import { BOOLEAN, checkArgument, checkOptions, FUNCTION } from '../options.js'
import { refuseMore } from '../refuse-more.js'
import { MODEL } from './brand.js'
import { toDefinition, type Options } from './definition.js'
import { onEvent, onRecord, type Listener } from './events.js'
import type { HookName } from './hooks.js'
import { include, toIncludes } from './include.js'
import { ensureIndexes } from './indexes.js'
import { Model } from './model.js'
import { accessorFor, type Row } from './record-state.js'
import { BaseRecord, modelFor } from './record.js'
import * as remote from './remote/calls.js'
import { aggregate, mapReduce } from './reports.js'
import type { ResourceBase } from './resource-class.js'
import { RecordQuery } from './resource-query.js'
import * as writes from './writes.js'

const models = new WeakMap<object, Model>()

/** The calls of a Resource class. `ResourceClass` is their public type. */
class Resource extends BaseRecord {
  static define(name: string, options: Options): typeof Resource {
    const definition = toDefinition(name, options, this.prototype)
    const Class = class extends this {}
    Object.defineProperty(Class, 'name', { value: pascalCase(singularize(name)) })
    // On the prototype, a hidden attribute is left out of spreads and logs as well as of toJSON.
    for (const attribute of definition.attributes.values()) {
      if (attribute.hidden) Object.defineProperty(Class.prototype, attribute.name, accessorFor(attribute))
    }
    models.set(Class, new Model(Class, definition))
    return Class
  }

  static get [MODEL](): Model | undefined {
    const known = models.get(this)
    if (known || this === Resource) return known
    const parent: Model | undefined = Object.getPrototypeOf(this)[MODEL]
    if (parent) models.set(this, new Model(this, parent.definition, parent))
    return models.get(this)
  }

  static async get(id: unknown, options?: { include?: unknown }): Promise<Row | undefined> {
    const model = modelFor(this)
    const includes = options === undefined ? undefined : toIncludes(model, pathsIn('get', options))
    return await writes.read(model, id, includes)
  }

  static find(filter?: unknown, ...unexpected: unknown[]): RecordQuery {
    refuseMore('find', unexpected)
    const all = new RecordQuery(modelFor(this))
    return filter === undefined ? all : all.where(filter)
  }

  static async findOne(filter: unknown, options: { include?: unknown } = {}): Promise<Row | undefined> {
    return this.find().where(filter).include(pathsIn('findOne', options)).first()
  }

  static async count(filter?: unknown): Promise<number> {
    return this.find(filter).count()
  }

  static search(text: string): RecordQuery {
    return this.find().search(text)
  }

  static lookup(field: string, ...keys: Value[]): RecordQuery {
    const model = modelFor(this)
    return new RecordQuery(model, model.collection.lookup(field, ...keys))
  }

  static async load<T extends Row | Row[]>(records: T, ...paths: unknown[]): Promise<T> {
    const model = modelFor(this)
    const list = [records].flat() as Row[]
    if (
      !list.every(
        (record) =>
          record instanceof BaseRecord && modelFor(record.constructor).definition === model.definition,
      )
    ) {
      throw new InvalidQueryError(
        `${model.name}.load takes a ${model.name} or a list of them, then the relations to load.`,
      )
    }
    const includes = toIncludes(model, paths.flat())
    if (!model.binding.remote) await include(list, includes)
    else await Promise.all(list.map((record) => remote.reload(record, includes, { attributes: false })))
    return records
  }

  static async aggregate(pipeline: readonly object[]): Promise<Doc[]> {
    return aggregate(modelFor(this), pipeline)
  }

  static async mapReduce(
    ...args: Parameters<typeof mapReduce> extends [Model, ...infer Rest] ? Rest : never
  ): Promise<unknown> {
    return mapReduce(modelFor(this), ...args)
  }

  static async insert(fields: unknown): Promise<Row> {
    return writes.insert(modelFor(this), fields)
  }

  static async insertMany(list: unknown): Promise<Row[]> {
    return writes.insertMany(modelFor(this), list)
  }

  static async put(fields: unknown): Promise<Row> {
    return writes.put(modelFor(this), fields)
  }

  static async merge(...args: unknown[]): Promise<Row> {
    return writes.merge(modelFor(this), args)
  }

  static async update(id: unknown, changes: unknown): Promise<Row> {
    return writes.update(modelFor(this), id, changes)
  }

  static async updateOne(
    filter: unknown,
    changes: unknown,
    options: { upsert?: boolean } = {},
  ): Promise<Row | undefined> {
    checkOptions('updateOne', options, { upsert: BOOLEAN })
    return writes.updateOne(modelFor(this), filter, changes, options.upsert)
  }

  static async updateMany(filter: unknown, changes: unknown, ...unexpected: unknown[]): Promise<number> {
    refuseMore('updateMany', unexpected)
    return writes.updateMany(modelFor(this), filter, changes)
  }

  static async delete(id: unknown): Promise<Row | undefined> {
    return writes.deleteById(modelFor(this), id)
  }

  static async deleteOne(filter: unknown): Promise<Row | undefined> {
    return writes.deleteOne(modelFor(this), filter)
  }

  static async deleteMany(filter: unknown): Promise<number> {
    return writes.deleteMany(modelFor(this), filter)
  }

  static async drop(): Promise<void> {
    const model = modelFor(this)
    await model.collection.drop()
    await ensureIndexes(model, model.binding)
  }

  static hook(name: HookName, hook: Listener): () => void {
    return modelFor(this).hooks.add(name, hook)
  }

  static on(event: string, listener: Listener): () => void {
    return onEvent(modelFor(this), event, listener)
  }

  static watch(id: unknown, listener: Listener): () => void {
    return onRecord(modelFor(this), id, listener)
  }

  static use(plugin: Listener, ...options: unknown[]): typeof Resource {
    checkArgument('A plugin of a Resource', plugin, FUNCTION)
    plugin(this, ...options)
    return this
  }
}

function pathsIn(call: string, options: { include?: unknown }): unknown[] {
  checkOptions(call, options, { include: undefined })
  return [options.include ?? []].flat()
}

/** Typed, validated models: `class Post extends Resource.define('posts', { attributes }) {}`. */
const TypedResource = Resource as unknown as ResourceBase

export { TypedResource as Resource }
