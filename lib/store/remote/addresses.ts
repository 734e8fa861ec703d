import { and, conjuncts, NONE, type Condition } from '../../query/condition.js'
import { isId } from '../../query/document.js'
import type { Doc, Id } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import type { CollectionSchema, StoreOptions, StoreQuery } from '../store.js'
import { unsupported } from './errors.js'
import { toWireFilter } from './wire-filter.js'

/** Where a collection is, below the database's URL. A path may take parts from fields: `posts/:postId/comments`. */
export class Addresses {
  readonly #list: string[]
  readonly #member: string[]

  constructor(
    private readonly schema: CollectionSchema,
    paths: StoreOptions['paths'] = {},
  ) {
    const given = Object.hasOwn(paths, schema.name) ? paths[schema.name]! : schema.name
    const { collection, member } = typeof given === 'string' ? { collection: given, member: given } : given
    this.#list = collection.split('/').filter(Boolean)
    this.#member = member.split('/').filter(Boolean)
  }

  /** Where a document with these fields is created. */
  collection(fields: Doc): string {
    return this.#fill(this.#list, fields)
  }

  member(fields: Doc, params: Record<string, string> = {}): string {
    const key = params.key ?? this.schema.primaryKey
    const path = `${this.#fill(this.#member, fields)}/${this.#segment(fields[key] as Id)}`
    // With the suffix, an id that ends in one of its own stays whole.
    return `${path}.json?${new URLSearchParams({ ...params, key })}`
  }

  /** The index for a query, ready for `page` and `size` to be added. */
  list({ where, sort, search, include, after, terms }: StoreQuery): string {
    if (after) throw unsupported('cursors', 'Use page(), or for await.')
    if (terms) throw unsupported('lookup()')
    const { fields, rest } = split(where, paramsOf(this.#list))
    const filter = toWireFilter(search?.length === 0 ? NONE : rest, this.schema.primaryKey)
    const params = {
      where: Object.keys(filter).length > 0 ? JSON.stringify(filter) : '',
      sort: sort.map(({ path, descending }) => (descending ? '-' : '') + path.join('.')).join(),
      q: search?.join(' ') ?? '',
      include: include?.join() ?? '',
    }
    const text = String(new URLSearchParams(Object.entries(params).filter(([, value]) => value !== '')))
    return `${this.collection(fields)}?${text}${text && '&'}`
  }

  /** Of these fields, those that find the document in the index. */
  identifying(fields: Doc): Doc {
    const names = [this.schema.primaryKey, ...paramsOf(this.#list)]
    return Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)))
  }

  /** The fields that name one document, if that is all that a filter does. */
  target(where: Condition): Doc | undefined {
    const { primaryKey } = this.schema
    const { fields, rest } = split(where, [primaryKey, ...paramsOf(this.#member)])
    return primaryKey in fields && rest.op === 'and' && rest.of.length === 0 ? fields : undefined
  }

  #fill(template: string[], fields: Doc): string {
    const parts = template.map((part) => {
      const value = part[0] === ':' ? fields[part.slice(1)] : part
      if (isId(value)) return this.#segment(value)
      const detail = `'${this.schema.name}' is at ${template.join('/')}, so this call needs one value for '${part.slice(1)}'. Name it in the filter or the fields.`
      throw new WaypostError('CLIENT_PATH_INCOMPLETE', detail)
    })
    return `/${parts.join('/')}`
  }

  #segment(value: Id): string {
    // Every URL parser resolves these, even when they are encoded, and the request would go to another record.
    if (value === '.' || value === '..') throw unsupported(`path with '${value}' in it`, 'Use another id.')
    return encodeURIComponent(value)
  }
}

function paramsOf(template: string[]): string[] {
  return template.filter((part) => part[0] === ':').map((part) => part.slice(1))
}

/** Takes the equalities on these fields out of a filter. */
function split(where: Condition, names: string[]): { fields: Doc; rest: Condition } {
  const fields: Doc = {}
  const rest = conjuncts(where).filter((part) => {
    if (part.op !== 'eq' || !isId(part.value)) return true
    const name = part.path.join('.')
    if (!names.includes(name) || name in fields) return true
    fields[name] = part.value
    return false
  })
  return { fields, rest: and(rest) }
}
