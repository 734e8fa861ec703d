import type { Doc } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'
import type { Collection } from '../collection.js'
import type { Database } from '../database.js'
import { refuseRemoteEvents } from '../events.js'
import type { Attribute } from './attribute.js'
import { Binding } from './binding.js'
import { checkMembers } from './check-members.js'
import { withDefaults } from './defaults.js'
import type { Definition } from './definition.js'
import { Hooks } from './hooks.js'
import { ensureIndexes } from './indexes.js'
import { linksOf, type Link } from './links.js'
import { RecordState, type Row } from './record-state.js'

export interface RecordClass {
  new (fields?: object): object
  relations?: unknown
}

interface Subscription {
  renew(): void
}

/** What the classes that descend from one `Resource.define` share. */
interface Family {
  lastBinding?: Binding
  subscriptions: Set<Subscription>
}

/** Everything known of one Resource class. It lives here so that the class's own names stay the user's. */
export class Model {
  readonly hooks: Hooks
  readonly attributes: readonly Attribute[]
  readonly visible: readonly Attribute[]
  private readonly family: Family
  private ownBinding?: Binding
  private resolvedLinks?: ReadonlyMap<string, Link>

  constructor(
    readonly Class: RecordClass,
    readonly definition: Definition,
    private readonly parent?: Model,
  ) {
    this.hooks = new Hooks(parent?.hooks)
    this.family = parent?.family ?? { subscriptions: new Set() }
    this.attributes = [...definition.attributes.values()]
    this.visible = this.attributes.filter(({ hidden }) => !hidden)
  }

  get name(): string {
    return this.Class.name
  }

  /** Read on first use, when the classes that they name have all loaded. */
  get links(): ReadonlyMap<string, Link> {
    return (this.resolvedLinks ??= linksOf(this))
  }

  /** A class that is not registered itself goes where its parent does, or else where a subclass does. */
  get bindingIfAny(): Binding | undefined {
    return this.ownBinding ?? this.parent?.bindingIfAny ?? this.family.lastBinding
  }

  get binding(): Binding {
    const binding = this.bindingIfAny
    if (binding) return binding
    const fix = `Put it in app/models/, or call await db.register(${this.name}) first.`
    throw new WaypostError('RESOURCE_NOT_REGISTERED', `${this.name} has no database. ${fix}`)
  }

  get collection(): Collection {
    return this.binding.collection
  }

  /** What `db.register` calls. Calling it again moves the class, with its listeners, to another database. */
  async bind(db: Database): Promise<void> {
    checkMembers(this)
    const binding = new Binding(db, this.definition)
    if (!binding.remote) await ensureIndexes(this, binding)
    this.ownBinding = this.family.lastBinding = binding
    for (const subscription of this.family.subscriptions) subscription.renew()
  }

  /** Keeps `attach` applied to whichever collection the class is bound to, now or later. */
  subscribe(attach: (collection: Collection) => () => void): () => void {
    refuseRemoteEvents(this.bindingIfAny?.remote !== undefined)
    let detach: (() => void) | undefined
    const subscription = {
      renew: (): void => {
        detach?.()
        // Listeners that a shared model declares are for the server.
        detach = this.bindingIfAny && !this.binding.remote ? attach(this.collection) : undefined
      },
    }
    subscription.renew()
    this.family.subscriptions.add(subscription)
    return () => {
      this.family.subscriptions.delete(subscription)
      detach?.()
    }
  }

  /** The record for a stored document, which becomes the record's own. */
  toRecord(doc: Doc, defaults = this.definition.defaults): Row {
    return new this.Class(new RecordState(this, withDefaults(doc, defaults))) as Row
  }

  /** The attribute of this name. To a request, a hidden one is the same as none. */
  attribute(name: string, { untrusted = false } = {}): Attribute {
    const attribute = this.definition.attributes.get(name)
    if (attribute && !(untrusted && attribute.hidden)) return attribute
    const known = (untrusted ? this.visible : this.attributes).map((one) => one.name)
    const detail = `${this.name} has no attribute '${name.slice(0, 100)}'.${suggest(name, known)}`
    throw new WaypostError('RESOURCE_UNKNOWN_ATTRIBUTE', detail, untrusted ? { status: 400 } : {})
  }
}
