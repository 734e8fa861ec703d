import { InvalidQueryError } from '../query/errors.js'

const ADVICE = {
  find: 'find takes only a filter. Chain select, sort, skip and limit on its result.',
  findOne: 'findOne takes only a filter. Use find(filter).select(...).sort(...).first().',
  updateMany: 'updateMany takes no options. To upsert, use updateOne.',
}

/** MongoDB takes options here. Passing over a projection in silence would hand out the fields that it hides. */
export function refuseMore(call: keyof typeof ADVICE, [extra]: unknown[]): void {
  if (extra !== undefined) throw new InvalidQueryError(ADVICE[call])
}
