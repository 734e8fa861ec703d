import { isId, toDocument } from '../query/document.js'
import { InvalidDocumentError } from '../query/errors.js'
import { LIMITS } from '../query/limits.js'
import { clone, type Doc } from '../query/values.js'
import type { StoreQuery, Update, Written } from '../store/store.js'
import { WaypostError } from '../support/errors.js'
import { isThenable } from '../support/thenable.js'
import type { Change } from './change-feed.js'
import { HOOKS, type Hook, type HookName } from './plugins.js'
import type { Source } from './source.js'

/**
 * The three writes that all others come down to, with ids, plugins and news of the change. Each is one call to
 * the store, which may share a commit, unless a hook needs a transaction around it.
 */
export class Writer {
  constructor(private readonly source: Source) {}

  /** `docs` are checked copies, which this takes over. */
  insert(docs: Doc[]): Promise<Doc[]> {
    const ready = docs.map((doc) => this.forInsert(doc))
    if (!this.hasHooks('Insert')) return this.storeInsert(ready)
    return this.atomically((writer) => writer.hookedInsert(ready))
  }

  async update(query: StoreQuery, update: Update): Promise<Doc[]> {
    const { apply, upsert, changes } = update
    const checked: Update = {
      apply: (doc) => this.forUpdate(apply(doc), doc),
      upsert: upsert && (() => this.forInsert(toDocument(upsert()))),
      changes,
    }
    if (!this.hasHooks('Update') && !(upsert && this.hasHooks('Insert')))
      return this.storeUpdate(query, checked)
    return this.atomically((writer) => writer.hookedUpdate(query, checked))
  }

  delete(query: StoreQuery): Promise<Doc[]> {
    if (!this.hasHooks('Delete')) return this.storeDelete(query)
    return this.atomically((writer) => writer.hookedDelete(query))
  }

  async drop(): Promise<void> {
    const { transaction, writable, engine, schema } = this.source
    await writable.drop()
    if (transaction) transaction.record(schema.name, undefined)
    else engine.feed.publish(schema.name, undefined)
  }

  private async hookedInsert(docs: Doc[]): Promise<Doc[]> {
    for (const doc of docs) await this.runHooks('beforeInsert', doc)
    const inserted = await this.storeInsert(docs.map((doc) => this.withValidId(toDocument(doc))))
    for (const doc of inserted) await this.runHooks('afterInsert', clone(doc))
    return inserted
  }

  private async hookedUpdate(query: StoreQuery, { apply, upsert }: Update): Promise<Doc[]> {
    const updated: Doc[] = []
    for await (const previous of this.selected(query)) {
      const draft = apply(previous)
      await this.runHooks('beforeUpdate', draft, previous)
      const next = this.withSameId(toDocument(draft), previous)
      for (const doc of await this.storeUpdate(this.source.byId(this.source.idOf(next)), {
        apply: () => next,
      })) {
        await this.runHooks('afterUpdate', clone(doc), previous)
        updated.push(doc)
      }
    }
    return updated.length === 0 && upsert ? this.hookedInsert([upsert()]) : updated
  }

  private async hookedDelete(query: StoreQuery): Promise<Doc[]> {
    const deleted: Doc[] = []
    for await (const selected of this.selected(query)) {
      const byId = this.source.byId(this.source.idOf(selected))
      await this.runHooks('beforeDelete', selected)
      for (const doc of await this.storeDelete(byId)) {
        await this.runHooks('afterDelete', clone(doc))
        deleted.push(doc)
      }
    }
    return deleted
  }

  /** Each is read again when its turn comes, since the hooks of an earlier one may have written it. */
  private async *selected(query: StoreQuery): AsyncIterable<Doc> {
    const { storage } = this.source
    for (const [index, row] of (await storage.find(query)).entries()) {
      const doc = index === 0 ? row.doc : await storage.get(this.source.idOf(row.doc))
      if (doc) yield doc
    }
  }

  private storeInsert(docs: Doc[]): Promise<Doc[]> {
    return this.announce(this.source.writable.insert(docs), (doc) => this.change('insert', doc))
  }

  private async storeUpdate(query: StoreQuery, update: Update): Promise<Doc[]> {
    const toChange = ({ doc, previous }: Written) =>
      this.change(previous ? 'update' : 'insert', doc, previous)
    return (await this.announce(this.source.writable.update(query, update), toChange)).map(({ doc }) => doc)
  }

  private storeDelete(query: StoreQuery): Promise<Doc[]> {
    return this.announce(this.source.writable.delete(query), (doc) => this.change('delete', doc))
  }

  private async announce<T>(write: Promise<T[]>, toChange: (item: T) => Change): Promise<T[]> {
    const { transaction, engine, schema } = this.source
    const written = await write
    if (written.length === 0) return written
    const changes = engine.feed.isHeard(schema.name) ? written.map(toChange) : undefined
    if (transaction) transaction.record(schema.name, changes)
    else if (changes) engine.feed.publish(schema.name, changes)
    return written
  }

  private change(type: Change['type'], doc: Doc, previous?: Doc): Change {
    return { type, id: this.source.idOf(doc), doc, previous }
  }

  private forInsert(doc: Doc): Doc {
    const { options, schema } = this.source
    const { ids = 'increment' } = options
    if (doc[schema.primaryKey] === null) delete doc[schema.primaryKey]
    if (ids !== 'increment' && !Object.hasOwn(doc, schema.primaryKey)) {
      doc = { [schema.primaryKey]: ids === 'uuid' ? crypto.randomUUID() : (ids(clone(doc)) ?? null), ...doc }
    }
    return this.withValidId(this.prepare(doc) ? toDocument(doc) : doc)
  }

  private forUpdate(doc: Doc, previous: Doc): Doc {
    // A merge shares the parts it leaves alone with `previous`, which plugins must see unaltered.
    const draft = this.source.plugins.length > 0 ? toDocument(doc) : doc
    this.prepare(draft, previous)
    return this.withSameId(toDocument(draft), previous)
  }

  /** Whether any plugin had a say. */
  private prepare(doc: Doc, previous?: Doc): boolean {
    for (const plugin of this.source.plugins) {
      const result: unknown = plugin.prepare?.(doc, previous)
      if (isThenable(result)) {
        result.then(undefined, (error) => this.source.engine.report(error))
        throw new WaypostError(
          'COLLECTION_INVALID_PLUGIN',
          'prepare cannot be async. Use beforeInsert and beforeUpdate.',
        )
      }
    }
    return this.source.plugins.length > 0
  }

  private withValidId(doc: Doc): Doc {
    const { primaryKey } = this.source.schema
    if (!Object.hasOwn(doc, primaryKey) || isId(doc[primaryKey])) return doc
    throw new InvalidDocumentError(
      primaryKey,
      `must be an integer, or a string of 1 to ${LIMITS.idBytes} bytes`,
    )
  }

  private withSameId(doc: Doc, previous: Doc): Doc {
    if (this.source.idOf(doc) === this.source.idOf(previous)) return doc
    throw new InvalidDocumentError(this.source.schema.primaryKey, 'cannot change')
  }

  private hasHooks(write: 'Insert' | 'Update' | 'Delete'): boolean {
    return this.source.plugins.some((plugin) => HOOKS.some((name) => plugin[name] && name.endsWith(write)))
  }

  private async runHooks(name: HookName, doc: Doc, previous?: Doc): Promise<void> {
    const db = this.source.scope.database
    for (const plugin of this.source.plugins)
      await (plugin[name] as Hook | undefined)?.call(plugin, doc, { previous, db })
  }

  private atomically<T>(work: (writer: Writer) => Promise<T>): Promise<T> {
    return this.source.atomically((source) => work(new Writer(source)))
  }
}
