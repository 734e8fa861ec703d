import type { Id, Value } from '../query/values.js'

type Fields<T> = { [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]: T[K] }
type Member<V> = V extends readonly (infer M)[] ? M : never
type Operand<V> = V | Member<V> | null | (string extends V | Member<V> ? RegExp : never)
type Generated = 'id' | '_id' | 'createdAt' | 'updatedAt' | 'version'

/** `Loose` for a collection with no declared type, and `Strict` otherwise. */
type Untyped<T, Loose, Strict> = string extends keyof T ? Loose : Strict

/** A document as it is read: it has an id. */
export type Stored<T> = Untyped<
  T,
  T & { id: Id },
  keyof T & ('id' | '_id') extends never ? T & { id: Id } : T
>

/** A document as it is written: the id, the timestamps and the version may be left out. */
export type Draft<T> = Untyped<T, object, Omit<Fields<T>, Generated> & Partial<Pick<T, keyof T & Generated>>>

/** Any of a document's fields, at any depth. */
export type Patch<T> = Untyped<
  T,
  object,
  { [K in keyof T]?: T[K] extends Date | readonly unknown[] ? T[K] : T[K] | Patch<NonNullable<T[K]>> }
>

/** What may be asked of one field. */
export interface FieldOperators<V = Value> {
  $eq?: Operand<V>
  $ne?: Operand<V>
  $gt?: Operand<V>
  $gte?: Operand<V>
  $lt?: Operand<V>
  $lte?: Operand<V>
  $in?: readonly Operand<V>[]
  $nin?: readonly Operand<V>[]
  $exists?: boolean
  $type?: string | number | readonly (string | number)[]
  $regex?: string | RegExp
  $options?: string
  $mod?: readonly [divisor: number, remainder: number]
  $includes?: Member<V> | string
  $startsWith?: string
  $endsWith?: string
  $all?: readonly unknown[]
  $size?: number
  $elemMatch?: object
  $not?: FieldOperators<V> | RegExp
  $geoWithin?: object
  $geoIntersects?: object
  $near?: object
  $minDistance?: number
  $maxDistance?: number
}

type FieldFilters<T> = { [K in keyof T]?: Operand<T[K]> | FieldOperators<T[K]> } & {
  [path: `${string}.${string}`]: unknown
  $and?: readonly Filter<T>[]
  $or?: readonly Filter<T>[]
  $nor?: readonly Filter<T>[]
  $not?: Filter<T>
  $where?: (doc: T) => unknown
}

/** A MongoDB filter, or a function that is given each stored document. */
export type Filter<T> = Untyped<T, Record<string, unknown>, FieldFilters<Fields<T>>> | ((doc: T) => unknown)

type Assignments<T> = Partial<T> & { [path: `${string}.${string}`]: unknown }
type Operands<T, V> = Assignments<Record<keyof T, V>>

interface ChangeOperators<T> {
  $set?: Assignments<T>
  $setOnInsert?: Assignments<T>
  $unset?: Operands<T, unknown>
  $inc?: Operands<T, number>
  $mul?: Operands<T, number>
  $min?: Assignments<T>
  $max?: Assignments<T>
  $rename?: Record<string, string>
  $currentDate?: Operands<T, true | { $type: 'date' }>
  $push?: Operands<T, unknown>
  $addToSet?: Operands<T, unknown>
  $pop?: Operands<T, 1 | -1>
  $pull?: Operands<T, unknown>
  $pullAll?: Operands<T, readonly unknown[]>
}

/** MongoDB update operators, or plain fields to set. */
export type Changes<T> = Untyped<T, object, Assignments<Fields<T>> | ChangeOperators<Fields<T>>>
