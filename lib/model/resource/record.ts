import { NotFoundError } from '../../query/errors.js'
import { clone, type Doc, type Value } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { assign, isRelative, toEdit } from './assign.js'
import { MODEL, RECORD } from './brand.js'
import { dateToJson } from './date-to-json.js'
import { withDefaults } from './defaults.js'
import { include, includedOn } from './include.js'
import type { Model } from './model.js'
import {
  adopt,
  changedAttributes,
  changesOf,
  checkpoint,
  idOf,
  RecordState,
  revert,
  Stateful,
  stateOf,
  type Changes,
  type Row,
} from './record-state.js'
import * as remote from './remote/calls.js'
import { removeHeld } from './remove.js'
import { checkVersion, save } from './save.js'
import { undoable } from './undoable.js'

/** What every record can do. `ResourceRecord` is its public type. */
export class BaseRecord extends Stateful {
  [name: string]: unknown

  constructor(fields: unknown = {}) {
    const isRead = fields instanceof RecordState
    super(isRead ? fields : new RecordState(modelFor(new.target)))
    if (isRead) return
    assign(this, fields)
    fillDefaults(this)
  }

  get [RECORD](): true {
    return true
  }

  get isNew(): boolean {
    return stateOf(this).stored === undefined
  }

  get changes(): Changes {
    return changesOf(this)
  }

  assign(fields: unknown): this {
    assign(this, fields)
    return this
  }

  async save(): Promise<this> {
    await undoable(this, () => save(this))
    return this
  }

  async update(changes: unknown): Promise<this> {
    const { model, stored } = stateOf(this)
    const edit = toEdit(model, changes)
    if (!stored || !isRelative(changes)) {
      edit(this)
      return this.save()
    }
    if (model.binding.remote) return remote.save(this, changes as Row).then(() => this)
    const operate = async (): Promise<this> => {
      const expected = this.version
      adopt(this, await current(this), changedAttributes(this))
      if (model.definition.versioned) checkVersion(Object.assign(this, { version: expected }))
      edit(this)
      return this.save()
    }
    // Operators work on what is stored now. If they fail they are taken back, so that a second try adds 1 and not 2.
    const restore = checkpoint(this)
    try {
      return await undoable(this, () => model.binding.atomically(operate))
    } catch (error) {
      restore()
      throw error
    }
  }

  async delete(): Promise<void> {
    requireStored(this, 'deleted')
    await (stateOf(this).model.binding.remote ? remote.removeHeld(this) : removeHeld(this))
  }

  async reload(): Promise<this> {
    requireStored(this, 'reloaded')
    const { model } = stateOf(this)
    const includes = includedOn(model, [this])
    if (model.binding.remote) return remote.reload(this, includes, { attributes: true }).then(() => this)
    adopt(this, await current(this))
    await include([this], includes)
    return this
  }

  reset(...names: string[]): this {
    const { model, stored } = stateOf(this)
    const attributes = names.length > 0 ? names.map((name) => model.attribute(name)) : model.attributes
    for (const attribute of attributes) revert(this, attribute)
    if (!stored) fillDefaults(this, attributes)
    return this
  }

  toJSON(): Row {
    const { model } = stateOf(this)
    const json: Row = {}
    for (const { name } of model.visible) {
      const value = this[name]
      if (value !== undefined) json[name] = value instanceof Date ? dateToJson(value) : value
    }
    for (const name of model.links.keys()) {
      const related = this[name] as BaseRecord | BaseRecord[] | null | undefined
      if (related === undefined) continue
      json[name] = Array.isArray(related) ? related.map((one) => one.toJSON()) : related && related.toJSON()
    }
    return json
  }

  /** Node would print `[Getter/Setter]` for lists and objects. */
  [Symbol.for('nodejs.util.inspect.custom')](
    _: number,
    options: object,
    inspect: (...args: unknown[]) => string,
  ): string {
    return `${this.constructor.name} ${inspect({ ...this }, options)}`
  }
}

export function modelFor(Class: object): Model {
  const model = (Class as { [MODEL]?: Model } | undefined)?.[MODEL]
  if (model) return model
  const detail = "Call this on a class made by Resource.define('posts', { attributes }), as in Post.find()."
  throw new WaypostError('RESOURCE_INVALID', detail)
}

function fillDefaults(record: Row, attributes = stateOf(record).model.attributes): void {
  const validated = (stateOf(record).validated ??= new Map())
  for (const attribute of attributes) {
    if (!attribute.default || record[attribute.name] !== undefined) continue
    // A default is already what parsing would give.
    validated.set(attribute.name, clone((record[attribute.name] = attribute.default()) as Value))
  }
}

async function current(record: Row): Promise<Doc> {
  const { binding, definition } = stateOf(record).model
  const doc = await binding.get(idOf(record))
  if (!doc) throw new NotFoundError(definition.name, idOf(record))
  return withDefaults(doc, definition.defaults)
}

function requireStored(record: Row, action: string): void {
  const { model, stored } = stateOf(record)
  if (!stored)
    throw new WaypostError(
      'RESOURCE_NOT_SAVED',
      `This ${model.name} cannot be ${action}: it has not been saved.`,
    )
}
