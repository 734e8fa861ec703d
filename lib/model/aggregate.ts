import { parsePipeline } from '../query/pipeline.js'
import type { Doc } from '../query/values.js'
import { EVERYTHING } from './query.js'
import type { Source } from './source.js'

/** The store runs the opening stages that a query can express, on its indexes. The rest run in this process. */
export async function aggregate(source: Source, pipeline: readonly object[]): Promise<Doc[]> {
  const { selection, rest, joins } = parsePipeline(pipeline)
  return source.trace({ operation: 'aggregate', filter: pipeline, query: selection }, async () => {
    const docs = (await source.storage.find(selection)).map(({ doc }) => doc)
    if (rest.length === 0) return docs
    const joined = new Map<string, Doc[]>()
    for (const name of joins) joined.set(name, await readAll(source, name))
    const { runStages } = await import('../query/stages.js')
    return runStages(docs, rest, { primaryKey: source.schema.primaryKey, joined })
  })
}

async function readAll({ engine, scope }: Source, name: string): Promise<Doc[]> {
  const session = engine.session(scope.pinned)
  const description = await session.collection({ name, primaryKey: 'id' }).describe()
  if (!description) return []
  const rows = await session.collection({ name, primaryKey: description.primaryKey }).find(EVERYTHING)
  return rows.map(({ doc }) => doc)
}
