/**
 * Waits for all the values of an object at once, and gives an object of their results.
 *
 * It stays on native promises: RSVP's queue can start a lazy query inside another request's transaction.
 */
export async function hash<T extends object>(
  values: T,
): Promise<{ -readonly [Key in keyof T]: Awaited<T[Key]> }> {
  const entries = await Promise.all(Object.entries(values).map(async ([key, value]) => [key, await value]))
  return Object.fromEntries(entries)
}
