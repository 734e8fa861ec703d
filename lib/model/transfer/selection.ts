import { parseProjection } from '../../query/projection.js'
import type { Doc } from '../../query/values.js'
import { Collection } from '../collection.js'
import { checkArgument } from '../options.js'
import { partsOf, Query } from '../query.js'
import { withDefaults } from '../resource/defaults.js'
import { rootOf } from '../resource/definition.js'
import { isResource } from '../resource/description.js'
import { documentsOf } from '../resource/transfer.js'
import type { ExportOptions } from './options.js'
import type { Shape } from './reading.js'
import { shapeOfCollection, shapeOfResource } from './shape.js'

/** What an export writes: stored documents, and never what a factory or a record would make of them. */
export interface Selection {
  docs: AsyncIterable<Doc>
  shape: Shape
}

export async function selectionOf(
  from: unknown,
  { fields, hidden = true }: ExportOptions,
): Promise<Selection> {
  const given: unknown = from instanceof Collection || isResource(from) ? from.find() : from
  const records = await documentsOf(given)
  const query = records?.query ?? (given as Query)
  checkArgument('The source of an export', given, [
    'a collection, a Resource or a query',
    () => query instanceof Query,
  ])
  const { source, project } = partsOf(query)
  const { primaryKey } = source.schema
  const keep = (names: readonly string[]) =>
    parseProjection([...names, { [primaryKey]: names.includes(primaryKey) }], primaryKey)
  const steps = project ? [project] : []
  let shape = shapeOfCollection(source)

  if (records) {
    const { model, selected } = records
    for (const field of fields ?? []) model.attribute(rootOf(field))
    const fixed = model.definition.defaults.filter(({ varies }) => !varies)
    const shown = (hidden ? model.attributes : model.visible).filter(
      ({ name }) => selected?.has(name) ?? true,
    )
    steps.push((doc) => withDefaults(doc, fixed))
    if (selected || !hidden) steps.push(keep(shown.map(({ name }) => name)))
    shape = shapeOfResource({ primaryKey, attributes: new Map(shown.map((one) => [one.name, one])) })
  }
  if (fields) steps.push(keep(fields))
  return { docs: stream(query, steps), shape }
}

async function* stream(query: Query, steps: ((doc: Doc) => Doc)[]): AsyncGenerator<Doc> {
  const { source, query: stored } = partsOf(query)
  for await (const { doc } of source.storage.stream(stored)) yield steps.reduce((cut, step) => step(cut), doc)
}
