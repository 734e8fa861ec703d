const untrusted = new WeakSet<object>()
const sentUnderSet = new WeakSet<object>()

/**
 * Records that a value came from a request, with every object and array inside it. The query layer reads
 * a marked object as plain data, so `{"token":{"$ne":null}}` in a body cannot act as an operator.
 */
export function markUntrusted<T>(value: T): T {
  const pending: unknown[] = [value]
  while (pending.length > 0) {
    const next = pending.pop()
    if (typeof next !== 'object' || next === null || ArrayBuffer.isView(next) || untrusted.has(next)) continue
    untrusted.add(next)
    for (const child of Object.values(next)) if (typeof child === 'object') pending.push(child)
    const { $set } = next as { $set?: unknown }
    if (typeof $set === 'object' && $set !== null) sentUnderSet.add($set)
  }
  return value
}

export function isUntrusted(value: object): boolean {
  return untrusted.has(value)
}

/** Tells the `$set` of `{ ...body }`, which the request wrote, from that of `{ $set: body }`, which the app did. */
export function wasSentUnderSet(value: object): boolean {
  return sentUnderSet.has(value)
}
