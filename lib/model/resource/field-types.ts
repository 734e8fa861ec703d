import type { core } from 'zod'
import type { FieldOperators } from '../types.js'
import type { Shape } from './definition.js'
import type { Relation } from './relations.js'

type Flat<T> = { [K in keyof T]: T[K] } & {}
type Stamps = { createdAt: Date; updatedAt: Date }

type Kept<Timestamps, Versioned> = (Timestamps extends true ? Stamps : unknown) &
  (Versioned extends true ? { version: number } : unknown)

type IdType<S, Key extends string, Ids> = Key extends keyof S
  ? NonNullable<core.output<S[Key]>>
  : [Ids] extends ['increment']
    ? number
    : string

/** What a stored record holds. */
export type FieldsOf<S extends Shape, Key extends string, Ids, Timestamps, Versioned> = Flat<
  Record<Key, IdType<S, Key, Ids>> &
    Omit<core.$InferObjectOutput<S, Record<never, never>>, Key> &
    Kept<Timestamps, Versioned>
>

/** What an insert takes. */
export type InputOf<S extends Shape, Key extends string, Ids, Timestamps, Versioned> = Flat<
  Partial<Record<Key, IdType<S, Key, Ids>>> &
    Omit<core.$InferObjectInput<S, Record<never, never>>, Key> &
    Partial<Kept<Timestamps, Versioned>>
>

/** The types that `Resource.define` works out. The property exists only for the compiler. */
export interface Typed<Fields = object, Input = object> {
  readonly '~types': { fields: Fields; input: Input }
}

/** The attributes of a Resource class, with their types. */
export type Fields<C> = C extends Typed<infer F, unknown> ? F : never

/** A record of a class. Where the attributes are not known, any may be read. */
export type Instance<C> = C extends { prototype: infer R }
  ? string extends keyof Fields<C>
    ? R & Fields<C>
    : R
  : never

type Member<V> = V extends readonly (infer M)[] ? M : never

type Parts<V, Depth extends unknown[]> = unknown extends V
  ? [string, unknown]
  : V extends Date
    ? never
    : V extends readonly (infer M)[]
      ? [`${number}`, M] | Under<`${number}`, Parts<M, [...Depth, 0]>> | Parts<M, [...Depth, 0]>
      : V extends object
        ? Entries<V, [...Depth, 0]>
        : never

type Under<Prefix extends string, E> = E extends [infer Path extends string, infer V]
  ? [`${Prefix}.${Path}`, V]
  : never

/** Each dotted path with the type it leads to. Past a few levels, any path will do. */
type Entries<T, Depth extends unknown[] = []> = {
  [K in keyof T & string]: string extends K
    ? [string, unknown]
    : [K, T[K]] | Under<K, Depth['length'] extends 0 | 1 | 2 ? Within<T[K], Depth> : Beyond<T[K]>>
}[keyof T & string]

// JSON contains itself, in lists too.
type Within<V, Depth extends unknown[]> = Record<string, never>[][] extends V
  ? [string, unknown]
  : Parts<V, Depth>
type Beyond<V> = V extends Date ? never : V extends object ? [string, unknown] : never

/** An attribute, or a dotted path into one. */
export type PathOf<F> = Entries<F>[0] & string

/** The type at a path. */
export type ValueAt<F, Path> = Extract<Entries<F>, [Path, unknown]>[1]

export type RelationsOf<C> = C extends { relations: infer R } ? R : object
export type TargetOf<R> = R extends Relation<Relation['kind'], infer T> ? T : never

/** The paths of related resources: checked for two relations in a row, and open after that. */
type RelatedEntries<C, Depth extends unknown[] = []> = {
  [K in keyof RelationsOf<C> & string]: Under<
    K,
    Depth['length'] extends 2
      ? [string, unknown]
      : | Entries<Fields<TargetOf<RelationsOf<C>[K]>>>
        | RelatedEntries<TargetOf<RelationsOf<C>[K]>, [...Depth, 0]>
  >
}[keyof RelationsOf<C> & string]

/** An id or a foreign key may be given as the text of a URL. */
type Comparable<Path, V> = Path extends 'id' | `${string}Id` | `${string}.id` ? V | string : V
type Present<V> = Exclude<V, undefined>
type Condition<V> = V | Member<V> | null | (string extends V | Member<V> ? RegExp : never) | FieldOperators<V>

type Conditions<E> = {
  [Entry in E as Entry extends [infer Path extends string, unknown] ? Path : never]?: Entry extends [
    infer Path,
    infer V,
  ]
    ? Condition<Comparable<Path, Present<V>>>
    : never
}

/** A MongoDB filter on the attributes of a Resource class and its relations, or a function of a record. */
export type ResourceFilter<C> =
  (Conditions<Entries<Fields<C>> | RelatedEntries<C>> & Logic<C>) | ((record: Instance<C>) => unknown)

interface Logic<C> {
  $and?: readonly ResourceFilter<C>[]
  $or?: readonly ResourceFilter<C>[]
  $nor?: readonly ResourceFilter<C>[]
  $not?: ResourceFilter<C>
  $where?: (record: Instance<C>) => unknown
}

/** `'title'`, `'-views'` or `{ views: -1 }`. */
export type ResourceSort<F> = PathOf<F> | `-${PathOf<F>}` | { [Path in PathOf<F>]?: 1 | -1 | 'asc' | 'desc' }

type PathWith<Entry, Kind> = Entry extends [infer Path extends string, infer V]
  ? unknown extends V
    ? Path
    : NonNullable<V> extends Kind
      ? Path
      : never
  : never

type Assignments<F, E = Entries<F>> = {
  [Entry in E as PathWith<Entry, unknown>]?: Entry extends [string, infer V] ? V : never
}
type Operands<F, Kind, Operand> = { [Path in PathWith<Entries<F>, Kind>]?: Operand }

type Additions<F, E = Entries<F>> = {
  [Entry in E as PathWith<Entry, readonly unknown[]>]?: Entry extends [string, infer V]
    ? unknown extends V
      ? unknown
      : Member<V> | { $each: readonly Member<V>[]; $position?: number; $slice?: number }
    : never
}

interface Operators<F> {
  $set?: Assignments<F>
  $setOnInsert?: Assignments<F>
  $unset?: Operands<F, unknown, unknown>
  $inc?: Operands<F, number, number>
  $mul?: Operands<F, number, number>
  $min?: Assignments<F>
  $max?: Assignments<F>
  $rename?: Operands<F, unknown, PathOf<F>>
  $currentDate?: Operands<F, Date, true | { $type: 'date' }>
  $push?: Additions<F>
  $addToSet?: Additions<F>
  $pop?: Operands<F, readonly unknown[], 1 | -1>
  $pull?: Operands<F, readonly unknown[], unknown>
  $pullAll?: Operands<F, readonly unknown[], readonly unknown[]>
}

/** Attributes to set, or MongoDB update operators. */
export type ResourceChanges<Input> = Assignments<Input> | Operators<Input>
