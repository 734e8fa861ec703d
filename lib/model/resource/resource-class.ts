import type { Doc, Id, Value } from '../../query/values.js'
import type { Awaitable } from '../../support/thenable.js'
import type { Change } from '../change-feed.js'
import type { MapReduceOptions, Reduced } from '../map-reduce.js'
import type { Patch } from '../types.js'
import type { ResourceIndex, Shape } from './definition.js'
import type {
  FieldsOf,
  InputOf,
  Instance,
  PathOf,
  ResourceChanges,
  ResourceFilter,
  Typed,
} from './field-types.js'
import type { HookName } from './hooks.js'
import type { Checked, Included, With } from './include-types.js'
import type { ResourceQuery } from './query-types.js'

/** The attributes that differ from what is stored. */
export type RecordChanges<F> = { [Name in keyof F]?: { from: F[Name] | undefined; to: F[Name] } }

/** What every record can do, besides holding its attributes `F`. */
export interface ResourceRecord<F = object, Input = F> {
  /** Whether it has yet to be stored. */
  readonly isNew: boolean
  /** The attributes that differ from what is stored, edits inside lists and objects included. */
  readonly changes: RecordChanges<F>
  /** Sets attributes without saving them. */
  assign(fields: Partial<Input>): this
  /** Validates and stores a new record, or what has changed. Rejects with a `ValidationError`. */
  save(): Promise<this>
  /** Sets attributes, or applies update operators to what is stored now, and saves. */
  update(changes: ResourceChanges<Input>): Promise<this>
  delete(): Promise<void>
  /** Reads it again, with the relations that were included, and drops unsaved changes. */
  reload(): Promise<this>
  /** Drops unsaved changes: to these attributes, or to all. */
  reset(...names: (keyof F & string)[]): this
  /** The attributes that are not hidden, and the included relations. */
  toJSON(): Record<string, unknown>
}

type IncludeOption<C, Path extends string> = { include?: Checked<C, Path> | readonly Checked<C, Path>[] }

type Events<R, F> = {
  insert(record: R): unknown
  update(record: R, previous: R): unknown
  delete(record: R): unknown
  change(change: Change<R>): unknown
} & {
  [Name in keyof F & string as `change:${Name}`]: (record: R, value: F[Name], previous: F[Name]) => unknown
}

/** A class made by `Resource.define`. Its calls give instances of the subclass that they are made on. */
export interface ResourceClass<F = object, Input = F, R = F & ResourceRecord<F, Input>> extends Typed<
  F,
  Input
> {
  /** A record that is not stored until it is saved. */
  new (fields?: Partial<Input>): R
  prototype: R

  /** The record with this id, or `undefined`. The id is read as its declared type, so `'5'` finds 5. */
  get<C, Path extends string = never>(
    this: C,
    id: Id | undefined,
    options?: IncludeOption<C, Path>,
  ): Promise<With<C, Path> | undefined>
  find<C>(this: C, filter?: NoInfer<ResourceFilter<C>>): ResourceQuery<C>
  /** The first match, or `undefined`. */
  findOne<C, Path extends string = never>(
    this: C,
    filter: NoInfer<ResourceFilter<C>>,
    options?: IncludeOption<C, Path>,
  ): Promise<With<C, Path> | undefined>
  count<C>(this: C, filter?: NoInfer<ResourceFilter<C>>): Promise<number>
  /** The records with every word of `text` in their `search` attributes, best first. */
  search<C>(this: C, text: string): ResourceQuery<C>
  /** The records for which the `terms` function of this path's index gave any of these keys. */
  lookup<C>(this: C, path: PathOf<F>, ...keys: Value[]): ResourceQuery<C>
  /** Includes relations on records that are already in hand. */
  load<C, R extends Instance<C>, Path extends string>(
    this: C,
    records: R[],
    ...paths: Checked<C, Path>[]
  ): Promise<(R & Included<C, Path>)[]>
  load<C, R extends Instance<C>, Path extends string>(
    this: C,
    record: R,
    ...paths: Checked<C, Path>[]
  ): Promise<R & Included<C, Path>>
  /** Runs a MongoDB aggregation pipeline, which gives plain rows. */
  aggregate<Result = Doc>(pipeline: readonly object[]): Promise<Result[]>
  /** Groups what `map` emits by key, and reduces each group to one value. */
  mapReduce<C, Emitted, Result = Emitted, Final = Result>(
    this: C,
    map: (record: Instance<C>, emit: (key: Value, value: Emitted) => void) => unknown,
    reduce: (key: Value, values: Emitted[]) => Awaitable<Result>,
    options?: Omit<MapReduceOptions<F, Result, Final>, 'filter'> & { filter?: NoInfer<ResourceFilter<C>> },
  ): Promise<Reduced<Final>[]>

  insert<C>(this: C, fields: Input): Promise<Instance<C>>
  /** All or nothing. */
  insertMany<C>(this: C, list: readonly Input[]): Promise<Instance<C>[]>
  /** Replaces the attributes of the record that has this id, or inserts it. */
  put<C>(this: C, fields: Input): Promise<Instance<C>>
  /** Merges deeply into the record with this id, or inserts it. Lists are replaced whole. */
  merge<C>(this: C, fields: Patch<Input>): Promise<Instance<C>>
  merge<C>(this: C, id: Id, fields: Patch<Input>): Promise<Instance<C>>
  /** Rejects if there is no such record. A function is given the record, in a transaction, and may return changes. */
  update<C>(
    this: C,
    id: Id,
    changes: ResourceChanges<Input> | ((record: Instance<C>) => Awaitable<ResourceChanges<Input> | void>),
  ): Promise<Instance<C>>
  /** Changes the first match, and resolves to it. */
  updateOne<C>(
    this: C,
    filter: NoInfer<ResourceFilter<C>>,
    changes: ResourceChanges<Input>,
    options?: { upsert?: boolean },
  ): Promise<Instance<C> | undefined>
  /** All or nothing. Resolves to the number of matches. */
  updateMany<C>(this: C, filter: NoInfer<ResourceFilter<C>>, changes: ResourceChanges<Input>): Promise<number>
  /** Resolves to the record that was deleted, or to `undefined` if there was none. */
  delete<C>(this: C, id: Id): Promise<Instance<C> | undefined>
  deleteOne<C>(this: C, filter: NoInfer<ResourceFilter<C>>): Promise<Instance<C> | undefined>
  /** All or nothing. Resolves to the number of matches. The filter is required: `{}` deletes everything. */
  deleteMany<C>(this: C, filter: NoInfer<ResourceFilter<C>>): Promise<number>
  /** Removes every record and restarts the ids, without hooks, events or `onDelete`. */
  drop(): Promise<void>

  /** Runs inside the transaction of each write, so one that throws undoes it. Returns a function that removes it. */
  hook<C>(
    this: C,
    name: HookName,
    hook: (record: Instance<C>, changes: RecordChanges<F>) => unknown,
  ): () => void
  /** Hears writes after they commit. Returns a function that stops it. */
  on<C, Event extends keyof Events<unknown, F>>(
    this: C,
    event: Event,
    listener: Events<Instance<C>, F>[Event],
  ): () => void
  /** Like `on`, for one record. The listener gets `undefined` when it is deleted. */
  watch<C>(
    this: C,
    id: Id,
    listener: (record: Instance<C> | undefined, previous: Instance<C> | undefined) => unknown,
  ): () => void
  /** Calls a plugin with this class, so that it can add hooks, listeners and methods. */
  use<C, Options extends unknown[]>(
    this: C,
    plugin: (resource: NoInfer<C>, ...options: Options) => unknown,
    ...options: Options
  ): C
}

/** A Resource class whose attributes are not known, as a plugin or a default route sees it. */
export type AnyResource = ResourceClass<Unknown, Unknown, ResourceRecord<Unknown>>

type Unknown = Record<string, unknown>

export type AnyRecord = Instance<AnyResource>

/** The options of `Resource.define`. */
export interface ResourceOptions<S extends Shape, Key extends string, Ids, Timestamps, Versioned, F> {
  /** A zod schema for each attribute. */
  attributes: S
  /** Never taken from a request. */
  readonly?: readonly (keyof F & string)[]
  /** Never taken from a request, put in JSON, or filtered or sorted on from outside. */
  hidden?: readonly (keyof F & string)[]
  indexes?: readonly ResourceIndex<PathOf<F>>[]
  /** The attributes that `search` looks in. */
  search?: readonly PathOf<F>[]
  /** Keep `createdAt` and `updatedAt`. */
  timestamps?: Timestamps
  /** Keep `version`, and refuse a write that is based on an older one. */
  versioned?: Versioned
  /** The attribute that holds the id. `'id'` by default. */
  primaryKey?: Key
  /** How a record without an id gets one. `'increment'` by default. */
  ids?: Ids
  /** The size of a page when none is asked for. 25 by default. */
  pageSize?: number
  /** The size of the largest page. 100 by default. */
  maxPageSize?: number
}

export interface ResourceBase {
  /** Makes the class to extend for a model whose records are kept in the collection `name`. */
  define<
    S extends Shape,
    Key extends string = 'id',
    Ids extends 'increment' | 'uuid' | (() => Id) = 'increment',
    Timestamps extends boolean = false,
    Versioned extends boolean = false,
  >(
    name: string,
    options: ResourceOptions<
      S,
      Key,
      Ids,
      Timestamps,
      Versioned,
      NoInfer<FieldsOf<S, Key, Ids, Timestamps, Versioned>>
    >,
  ): ResourceClass<FieldsOf<S, Key, Ids, Timestamps, Versioned>, InputOf<S, Key, Ids, Timestamps, Versioned>>
}
