import { ALL } from '../../query/condition.js'
import { writeBackup } from '../sql/backup-file.js'
import type { Entry } from '../sql/catalog.js'
import type { Queryable } from '../sql/driver.js'
import type { Engine } from '../sql/engine.js'
import { definitionOf } from '../sql/layout.js'
import { Reader, type View } from '../sql/reader.js'
import { streamPages } from '../sql/stream.js'
import type { Store } from '../store.js'

/** Copies what `snapshot` sees into a SQLite file, which any Waypost can open or copy back. */
export async function backUp(engine: Engine, snapshot: Queryable, file: string): Promise<void> {
  const { openSqliteFile } = await import('../sqlite/sqlite-store.js')
  const view: View = {
    db: snapshot,
    locks: true,
    entry: (name) => engine.catalog.read(snapshot, name),
    recentLayout: () => undefined,
  }
  await writeBackup(file, async (draft) => {
    const { timeout } = engine.driver
    const target = await openSqliteFile({ file: draft, synchronous: 'off', readonly: false, timeout })
    try {
      for (const name of await engine.catalog.names(snapshot))
        await copy(engine, view, (await view.entry(name))!, target)
    } finally {
      await target.close()
    }
  })
}

async function copy(engine: Engine, view: View, { layout, lastId }: Entry, target: Store): Promise<void> {
  const schema = { name: layout.name, primaryKey: layout.primaryKey }
  const reader = new Reader(engine, view, schema)
  const collection = target.collection(schema)
  await collection.reserveIds(lastId)
  for await (const page of streamPages((work) => work(reader), { where: ALL, sort: [], skip: 0 })) {
    await collection.insert(page.map(({ doc }) => doc))
  }
  for (const index of layout.indexes) await collection.ensureIndex(definitionOf(index))
}
