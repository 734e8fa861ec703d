import { date, int, string, type core } from 'zod'
import { isFieldName } from '../../query/document.js'
import { describe, isRecord, type Id, type Value } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'
import { describeSchema, type Attribute } from './attribute.js'
import { defaultsOf, type Default } from './defaults.js'

export type Shape = Record<string, core.$ZodType>

export interface ResourceIndex<Path extends string = string> {
  /** Attributes or paths into them. A leading `-` orders that part of the index downwards. */
  on: readonly (Path | `-${Path}`)[]
  unique?: boolean
  /** Maps the value to the keys that `lookup` finds it by. */
  terms?(value: never): readonly Value[] | Promise<readonly Value[]>
}

/** The options of `Resource.define`, as they are checked at run time. */
export interface Options {
  attributes: Shape
  readonly?: readonly string[]
  hidden?: readonly string[]
  indexes?: readonly ResourceIndex[]
  search?: readonly string[]
  timestamps?: boolean
  versioned?: boolean
  primaryKey?: string
  ids?: 'increment' | 'uuid' | (() => Id)
  pageSize?: number
  maxPageSize?: number
}

export interface Definition extends Required<Omit<Options, 'attributes' | 'readonly' | 'hidden' | 'ids'>> {
  name: string
  /** In the order of a record's JSON: the id, the declared attributes, the timestamps, the version. */
  attributes: ReadonlyMap<string, Attribute>
  ids: Options['ids']
  defaults: readonly Default[]
}

const OPTIONS: (keyof Options)[] = [
  'attributes',
  'readonly',
  'hidden',
  'indexes',
  'search',
  'timestamps',
  'versioned',
  'primaryKey',
  'ids',
  'pageSize',
  'maxPageSize',
]

/** Checks what `Resource.define` was given. `members` holds the names that records already use. */
export function toDefinition(name: string, options: Options, members: object): Definition {
  const refuse = (problem: string): never => {
    throw new WaypostError('RESOURCE_INVALID', `Resource.define('${name}') ${problem}`)
  }
  if (typeof name !== 'string' || name === '') refuse("needs a collection's name first, such as 'posts'.")
  if (!isRecord(options?.attributes) || '_zod' in options.attributes) {
    refuse('needs attributes, a plain object of zod schemas: { attributes: { title: z.string() } }.')
  }
  const unknown = Object.keys(options).find((key) => !(OPTIONS as string[]).includes(key))
  if (unknown) refuse(`has no option '${unknown}'.${suggest(unknown, OPTIONS)}`)

  const { primaryKey = 'id', timestamps = false, versioned = false, indexes = [], search = [], ids } = options
  const { maxPageSize = Math.max(100, options.pageSize ?? 0), pageSize = Math.min(25, maxPageSize) } = options
  const kept: Shape = {
    ...(timestamps && { createdAt: date().optional(), updatedAt: date().optional() }),
    ...(versioned && { version: int().optional() }),
  }
  for (const [key, schema] of Object.entries(options.attributes)) {
    if (!schema?._zod) refuse(`needs a zod schema for '${key}', such as z.string(), not ${describe(schema)}.`)
    if (key === '' || key.includes('.') || !isFieldName(key)) refuse(`cannot name an attribute '${key}'.`)
    if (key in members) refuse(`cannot name an attribute '${key}', which every record has. Rename it.`)
    if (key in kept) refuse(`declares '${key}', which timestamps or versioned adds. Leave it out.`)
  }

  const id = (ids && ids !== 'increment' ? string() : int()).optional()
  const attributes = new Map<string, Attribute>()
  for (const [key, schema] of Object.entries({ [primaryKey]: id, ...options.attributes, ...kept })) {
    const automatic = !Object.hasOwn(options.attributes, key)
    attributes.set(key, {
      ...describeSchema(key, schema),
      name: key,
      automatic,
      hidden: false,
      readonly: automatic || key === primaryKey,
    })
  }
  const definition = {
    name,
    attributes,
    primaryKey,
    timestamps,
    versioned,
    indexes,
    search,
    ids,
    pageSize,
    maxPageSize,
  }
  applyLists(definition, options, refuse)

  const key = attributes.get(primaryKey)!
  if (key.kind !== 'string' && key.kind !== 'integer')
    refuse(`needs z.string() or z.int() for '${primaryKey}'.`)
  if (ids === (key.kind === 'string' ? 'increment' : 'uuid'))
    refuse(`has ids: '${ids}', which do not fit the type of '${primaryKey}'.`)
  if (key.kind === 'string' && key.optional && !key.default && !ids)
    refuse(`has an optional '${primaryKey}' and no way to make one. Add ids: 'uuid', or make it required.`)
  if (key.hidden) refuse(`cannot hide '${primaryKey}', which is in every record's URL.`)
  if (
    ![pageSize, maxPageSize].every((size) => Number.isInteger(size) && size > 0) ||
    pageSize > maxPageSize
  ) {
    refuse('needs whole numbers from 1 up for pageSize and maxPageSize, the second no less than the first.')
  }
  // A record from before the model was versioned is at version 0.
  const unversioned = {
    field: 'version',
    parents: [],
    key: 'version',
    varies: false,
    coversNull: true,
    make: () => 0,
  }
  return { ...definition, defaults: [...defaultsOf(attributes), ...(versioned ? [unversioned] : [])] }
}

/** The options that name attributes. */
function applyLists(
  { attributes, indexes }: Pick<Definition, 'attributes' | 'indexes'>,
  options: Options,
  refuse: (problem: string) => never,
): void {
  const named = (
    option: string,
    names: unknown = [],
    toName = (text: string): string => text,
  ): Attribute[] => {
    if (!Array.isArray(names)) refuse(`needs a list of attributes for ${option}, not ${describe(names)}.`)
    return names.map((text) => {
      const name = toName(String(text))
      return (
        attributes.get(name) ??
        refuse(`has '${name}' in ${option}, which is no attribute.${suggest(name, attributes.keys())}`)
      )
    })
  }
  for (const attribute of named('readonly', options.readonly)) attribute.readonly = true
  for (const attribute of named('hidden', options.hidden)) attribute.hidden = true
  for (const { name, hidden } of named('search', options.search, rootOf)) {
    if (hidden) refuse(`cannot search the hidden '${name}': the results would give away what it holds.`)
  }
  const valid = (index: ResourceIndex): boolean =>
    index?.on?.length > 0 && Object.keys(index).every((key) => ['on', 'unique', 'terms'].includes(key))
  if (!Array.isArray(indexes) || !indexes.every(valid))
    refuse("needs indexes like [{ on: ['title'], unique: true }].")
  for (const { on } of indexes) named('an index', on, (key) => rootOf(key.replace(/^-/, '')))
}

/** `address.city` -> `address` */
export function rootOf(path: string): string {
  const dot = path.indexOf('.')
  return dot < 0 ? path : path.slice(0, dot)
}
