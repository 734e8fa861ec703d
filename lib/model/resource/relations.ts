import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'

/** Only as much of a Resource class as can be named while two of them refer to each other. */
interface Target {
  prototype: object
}

type KeyOf<T extends Target> = keyof T['prototype'] & string

export type OnDelete = 'restrict' | 'cascade' | 'nullify'

export interface OwnerOptions {
  /** What deleting the parent does: refuse, delete the children, or clear their key. By default they stay. */
  onDelete?: OnDelete
}

export interface HasManyOptions<T extends Target = Target> extends OwnerOptions {
  /** The order of the included records. By default, the order they were stored in. */
  sort?: Sort<T> | readonly Sort<T>[]
}

type Sort<T extends Target> = KeyOf<T> | `-${KeyOf<T>}`

export interface ThroughOptions {
  /** A relation of this resource that leads to the records in between. */
  through: string
  /** Their relation to the target. Needed only when they have more than one. */
  source?: string
}

export type RelationKind = 'belongsTo' | 'hasOne' | 'hasMany'

/** An entry of `static relations`. */
export interface Relation<
  Kind extends RelationKind = RelationKind,
  T = unknown,
> extends Partial<ThroughOptions> {
  kind: Kind
  target: () => T
  foreignKey?: string
  onDelete?: OnDelete
  sort?: string | readonly string[]
}

/** Each record names one parent, by an attribute of its own: `belongsTo(() => Post, 'postId')`. */
export function belongsTo<T extends Target>(
  target: () => T,
  foreignKey: string,
  ...unexpected: never[]
): Relation<'belongsTo', T> {
  if (unexpected.length > 0) {
    throw new WaypostError(
      'RELATION_INVALID',
      "belongsTo takes no options. Put onDelete on the parent's hasMany or hasOne.",
    )
  }
  return { kind: 'belongsTo', target, foreignKey }
}

/** One record of the target names this one: `hasOne(() => Profile, 'userId')`. */
export function hasOne<T extends Target>(
  target: () => T,
  foreignKey: KeyOf<T>,
  options: OwnerOptions = {},
): Relation<'hasOne', T> {
  return { kind: 'hasOne', target, foreignKey, ...checked(options, ['onDelete']) }
}

/** Records of the target name this one: `hasMany(() => Comment, 'postId')`. */
export function hasMany<T extends Target>(
  target: () => T,
  foreignKey: KeyOf<T>,
  options?: HasManyOptions<T>,
): Relation<'hasMany', T>
/** Records reached by way of another relation: `hasMany(() => Tag, { through: 'taggings' })`. */
export function hasMany<T extends Target>(target: () => T, options: ThroughOptions): Relation<'hasMany', T>
export function hasMany(target: () => Target, link: string | ThroughOptions, options: object = {}): Relation {
  return typeof link === 'object'
    ? { kind: 'hasMany', target, ...checked({ ...link, ...options }, ['through', 'source']) }
    : { kind: 'hasMany', target, foreignKey: link, ...checked(options, ['onDelete', 'sort']) }
}

const ON_DELETE = ['restrict', 'cascade', 'nullify']

function checked<T extends object>(options: T, known: string[]): T {
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name)) {
      throw new WaypostError(
        'RELATION_INVALID',
        `This relation has no option '${name}'.${suggest(name, known)}`,
      )
    }
    if (name === 'onDelete' && value !== undefined && !ON_DELETE.includes(value)) {
      throw new WaypostError(
        'RELATION_INVALID',
        `onDelete cannot be '${value}'.${suggest(String(value), ON_DELETE)}`,
      )
    }
  }
  return options
}
