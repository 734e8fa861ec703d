import type { Doc, Value } from '../../query/values.js'
import type { MapReduceOptions } from '../map-reduce.js'
import { checkArgument, FUNCTION } from '../options.js'
import { storedFilter } from './filters.js'
import type { Model } from './model.js'

/** A pipeline sees whole documents. A hidden attribute in its result can be read, but is left out of JSON. */
export async function aggregate(model: Model, pipeline: readonly object[]): Promise<Doc[]> {
  await model.binding.fillGaps(model.definition.defaults)
  const rows = await model.collection.aggregate(pipeline)
  for (const { name, hidden } of model.attributes) {
    if (!hidden) continue
    for (const row of rows)
      if (Object.hasOwn(row, name)) Object.defineProperty(row, name, { enumerable: false })
  }
  return rows
}

export async function mapReduce(
  model: Model,
  map: (record: object, emit: unknown) => unknown,
  reduce: (key: Value, values: unknown[]) => unknown,
  options: MapReduceOptions<Doc, unknown, unknown> = {},
): Promise<unknown> {
  checkArgument('map', map, FUNCTION)
  if (options.sort) await model.binding.fillGaps(model.definition.defaults)
  const filter = await storedFilter(model, options.filter ?? {})
  return model.collection.mapReduce((doc, emit) => map(model.toRecord(doc), emit), reduce, {
    ...options,
    filter,
  })
}
