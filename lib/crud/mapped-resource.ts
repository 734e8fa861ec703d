import type { Attribute } from '../model/resource/attribute.js'
import { describeResource, type ResourceDescription } from '../model/resource/description.js'
import type { AnyRecord, AnyResource } from '../model/resource/resource-class.js'
import type { Action } from '../routing/options.js'
import type { ActionRecord, ResourceRecord } from '../routing/route-record.js'
import { WaypostError, type Place } from '../support/errors.js'
import { humanize } from '../support/inflector.js'
import { suggest } from '../support/suggest.js'
import { keysOf, type Keys } from './keys.js'
import { nestingOf, type Nesting } from './nesting.js'
import type { ResourceTable } from './resource-table.js'

/** A Resource at one place in the map. What can be wrong is worked out on first use: plain Routes need none of it. */
export class MappedResource {
  readonly Resource: AnyResource
  readonly keys: Keys
  /** The standard actions that are mapped. */
  readonly actions = new Map<Action, ActionRecord>()
  readonly namespace: string
  readonly #place: Place | undefined
  #key: Attribute | undefined
  #nesting: Nesting | undefined

  constructor(
    readonly table: ResourceTable,
    readonly owner: ResourceRecord,
    first: ActionRecord,
  ) {
    this.Resource = owner.model as AnyResource
    this.keys = keysOf(owner.name, owner)
    this.namespace = first.namespace
    this.#place = first.place
  }

  get description(): ResourceDescription {
    return describeResource(this.Resource)
  }

  /** One record, in words: `blog post`. */
  get noun(): string {
    return humanize(this.keys.record).toLowerCase()
  }

  /** The attribute that names a record in a path. */
  get key(): Attribute {
    return (this.#key ??= this.#findKey())
  }

  get nesting(): Nesting {
    return (this.#nesting ??= nestingOf(this))
  }

  /** A record that is yet to be saved. */
  build(fields?: Record<string, unknown>): AnyRecord {
    return new this.Resource(fields) as AnyRecord
  }

  /** Throws if the options of this resource, or of one around it, do not fit their models. */
  check(): void {
    void this.key
    for (const path of this.owner.include) this.#checkInclude(path)
    this.nesting.parent?.check()
  }

  /** A mistake in the map, at the line of this resource. */
  mistake(code: string, problem: string): WaypostError {
    return new WaypostError(code, `resource('${this.owner.name}') ${problem}`, { place: this.#place })
  }

  #findKey(): Attribute {
    const { param } = this.owner
    const { attributes, primaryKey } = this.description
    const key = attributes.get(param === 'id' ? primaryKey : param)
    if (key && !key.hidden && ['string', 'text', 'integer', 'enum'].includes(key.kind)) return key
    const hint = key ? '' : suggest(param, attributes.keys())
    throw this.mistake(
      'CRUD_BAD_PARAM',
      `has param '${param}', which must be a visible string or integer attribute of ${this.Resource.name}.${hint}`,
    )
  }

  #checkInclude(path: string): void {
    let { Resource } = this as MappedResource
    for (const name of path.split('.')) {
      const { relations } = describeResource(Resource)
      const relation = relations.get(name)
      if (!relation) {
        const problem = `includes '${path}', but ${Resource.name} has no relation '${name}'.`
        throw this.mistake('CRUD_BAD_INCLUDE', problem + suggest(name, relations.keys()))
      }
      Resource = relation.target
    }
  }
}
