import { nestsDocuments, parsePipeline } from '../../query/pipeline.js'
import { isRecord, type Doc, type Value } from '../../query/values.js'
import type { MapReduceOptions } from '../map-reduce.js'
import { checkArgument, FUNCTION } from '../options.js'
import { storedFilter } from './filters.js'
import type { Model } from './model.js'

/** A pipeline sees whole documents. A hidden attribute in its result can be read, but is left out of JSON. */
export async function aggregate(model: Model, pipeline: readonly object[]): Promise<Doc[]> {
  await model.binding.fillGaps(model.definition.defaults)
  const rows = await model.collection.aggregate(pipeline)
  const own = model.attributes.flatMap(({ name, hidden }) => (hidden ? name : []))
  const joined = [...parsePipeline(pipeline).joins].flatMap((name) => model.binding.hiddenIn(name))
  const [names, deep] = [[...own, ...joined], nestsDocuments(pipeline)]
  if (names.length > 0) for (const row of rows) hide(row, names, deep)
  return rows
}

function hide(value: unknown, names: readonly string[], deep: boolean): void {
  if (!isRecord(value) && !Array.isArray(value)) return
  if (deep) for (const part of Object.values(value)) hide(part, names, deep)
  for (const name of names)
    if (Object.hasOwn(value, name)) Object.defineProperty(value, name, { enumerable: false })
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
