import type { Attribute } from '../model/resource/attribute.js'
import { castKey } from '../model/resource/cast-fields.js'
import { castValue } from '../model/resource/cast-value.js'
import { equalitiesOf } from '../model/resource/description.js'
import type { AnyRecord } from '../model/resource/resource-class.js'
import { isStorableText } from '../query/limits.js'
import type { Id } from '../query/values.js'
import { CONTEXT } from '../route/context.js'
import type { Route } from '../route/route.js'
import { WaypostError } from '../support/errors.js'
import { isFromClient } from './client-json.js'
import { checkClientKey, isExpected } from './client-key.js'
import type { MappedResource } from './mapped-resource.js'
import { checkedQuery, type AnyQuery } from './scope.js'

type Fields = Record<string, unknown>

/** In an object, because a promise would run a query that it was resolved with. */
interface Reach {
  query: AnyQuery
}

export interface ConfinedRoute extends Route {
  scope(query: never): unknown
}

/** Which records one request may touch: those of its parents, each within its own scope. */
export class Confinement {
  /** The parents that the last lookup passed through. */
  readonly parents = new Map<MappedResource, AnyRecord>()

  constructor(
    private readonly route: ConfinedRoute,
    readonly mapped: MappedResource,
  ) {}

  /** Every record within reach. Rejects with 404 if a parent is not. */
  reach(): Promise<Reach> {
    return this.#reach(this.mapped)
  }

  /** The record that the path names. Rejects with 404 if it is out of reach. */
  async find(): Promise<AnyRecord> {
    const { mapped } = this
    const fromClient = isFromClient(this.route.request)
    if (fromClient) checkClientKey(mapped, this.route)
    const record = await this.#findNamed(mapped, this.#params[this.#ownParam()])
    if (fromClient && !isExpected(mapped, this.route, record)) throw notFound(mapped)
    return record
  }

  /** A record as it is stored now, if it and its parents are still within reach. */
  findAgain(record: AnyRecord): Promise<AnyRecord> {
    const { primaryKey } = this.mapped.description
    return this.#find(this.mapped, primaryKey, record[primaryKey])
  }

  /** Whether a record that has just been saved is within reach, under the parents that it had before. */
  async holds(record: AnyRecord): Promise<boolean> {
    const { mapped } = this
    const { primaryKey } = mapped.description
    const { query } = await this.#under(mapped, this.#parentOf(mapped))
    return (await query.where({ [primaryKey]: record[primaryKey] } as never).first()) !== undefined
  }

  /** Whether every record is within reach, and any number of them may be. */
  isOpen(): boolean {
    const { Resource, owner } = this.mapped
    const all = Resource.find()
    return !owner.parent && !owner.singular && this.#scoped(this.mapped, all) === all
  }

  /** The attributes that tie a record to its parents. A request has no say in them. */
  ties(): Fields {
    return this.#tiesOf(this.mapped, this.#parentOf(this.mapped))
  }

  /** A new record, with what its parents and its scope determine. */
  async build(): Promise<AnyRecord> {
    const { query } = await this.reach()
    return this.mapped.build({ ...this.#demandsOf(query), ...this.ties() })
  }

  /** The attributes that the scope fills in, and allows no other value of. */
  decided(): string[] {
    return Object.keys(this.#demandsOf(this.#scoped(this.mapped)))
  }

  #demandsOf(query: AnyQuery): Fields {
    const { attributes } = this.mapped.description
    // A default stands: a scope that lists approved comments must not approve new ones.
    return Object.fromEntries(
      Object.entries(equalitiesOf(query)).filter(([name]) => !attributes.get(name)?.default),
    )
  }

  /** As text, whatever a schema of the class has made of them. */
  get #params(): Record<string, string> {
    return this.route.request.params as Record<string, string>
  }

  /** `postId` on a route that is nested in the record, unless that names a parent, or is the mount's. Else `id`. */
  #ownParam(): string {
    const { param, nestedParam, parent } = this.mapped.owner
    const { params } = this.route[CONTEXT].record!
    let namesake = parent
    while (namesake && namesake.nestedParam !== nestedParam) namesake = namesake.parent
    return params.includes(nestedParam) && !(namesake && params.includes(param)) ? nestedParam : param
  }

  async #reach(level: MappedResource): Promise<Reach> {
    const { parent } = level.nesting
    if (!parent || !this.#isInPath(parent)) return this.#under(level, undefined)
    const record = await this.#findNamed(parent, this.#params[parent.owner.nestedParam])
    this.parents.set(parent, record)
    return this.#under(level, record)
  }

  async #under(level: MappedResource, parent: AnyRecord | undefined): Promise<Reach> {
    const { relation, parent: above } = level.nesting
    let query = this.#scoped(level)
    if (level.owner.parent) query = query.where(this.#tiesOf(level, parent) as never)
    if (!relation || !parent) return { query }
    const { primaryKey } = level.description
    const copy = await above!.Resource.get(parent[above!.description.primaryKey] as Id, {
      include: relation as never,
    })
    const related = [copy?.[relation] ?? []].flat() as AnyRecord[]
    return { query: query.where({ [primaryKey]: { $in: related.map((one) => one[primaryKey]) } } as never) }
  }

  #scoped(level: MappedResource, all = level.Resource.find()): AnyQuery {
    const { route } = this
    const { scope } = level.owner
    const query = scope ? checkedQuery(level, scope(all as never, route as never)) : all
    return level === this.mapped ? checkedQuery(level, route.scope(query as never)) : query
  }

  #tiesOf(level: MappedResource, parent: AnyRecord | undefined): Fields {
    const { params, foreignKey, parent: above } = level.nesting
    const ties: Fields = {}
    for (const attribute of params) {
      const text = this.#params[attribute.name]
      if (text !== undefined) ties[attribute.name] = keyIn(level, attribute, text)
    }
    if (foreignKey && parent) ties[foreignKey] = parent[above!.description.primaryKey]
    return ties
  }

  #findNamed(level: MappedResource, text: string | undefined): Promise<AnyRecord> {
    if (level.owner.singular) return this.#find(level)
    if (text !== undefined) return this.#find(level, level.key.name, keyIn(level, level.key, text))
    throw new WaypostError(
      'CRUD_NO_RECORD_IN_PATH',
      `${this.route.path} has no :${level.owner.param} to find a ${level.noun} by. Declare the route on 'member'.`,
    )
  }

  async #find(level: MappedResource, name?: string, value?: unknown): Promise<AnyRecord> {
    const { Resource, owner, description } = level
    const all = Resource.find()
    const { query } = owner.parent ? await this.#reach(level) : { query: this.#scoped(level, all) }
    const record =
      query === all && name === description.primaryKey
        ? await Resource.get(value as Id)
        : await (name ? query.where({ [name]: value } as never) : query).first()
    if (!record) throw notFound(level)
    if (owner.parent) await this.#climb(level, record)
    return record
  }

  /** A shallow path leaves the parents out, so they are found from the record. */
  async #climb(level: MappedResource, record: AnyRecord): Promise<void> {
    const { parent, foreignKey, relation } = level.nesting
    if (!parent || this.#isInPath(parent) || !(foreignKey || relation)) return
    const id = foreignKey && record[foreignKey]
    if (id === undefined || id === null) throw notFound(level)
    const found = await this.#find(parent, parent.description.primaryKey, id).catch((error: WaypostError) => {
      // To name the parent would tell that the record exists.
      throw error.code === 'CRUD_NOT_FOUND' ? notFound(level) : error
    })
    this.parents.set(parent, found)
  }

  #isInPath(level: MappedResource): boolean {
    const { singular, nestedParam } = level.owner
    if (!singular) return this.#params[nestedParam] !== undefined
    return !level.nesting.parent || this.#isInPath(level.nesting.parent)
  }

  #parentOf({ nesting }: MappedResource): AnyRecord | undefined {
    return nesting.parent && this.parents.get(nesting.parent)
  }
}

/** A path parameter as its attribute's type. Text that no record could have is a 404. */
function keyIn(level: MappedResource, attribute: Attribute, text: string): unknown {
  const { kind } = attribute
  if (!isStorableText(text)) throw notFound(level)
  if (kind === 'enum') return castValue(attribute, text, 'text') ?? text
  if (kind !== 'integer' && kind !== 'number') return text
  const key = castKey(attribute, text)
  if (typeof key === 'number') return key
  throw notFound(level)
}

function notFound({ noun }: MappedResource): WaypostError {
  return new WaypostError('CRUD_NOT_FOUND', `There is no such ${noun}.`, { status: 404 })
}
