import { digest } from '../sql/keys.js'

/** The key of an advisory lock, as SQL. They are shared by a whole database, so the schema is part of each. */
export function lockKey(
  schema: string,
  purpose: 'setup' | 'transactions' | 'collection' | 'listeners' | 'named',
  name = '',
): string {
  return BigInt(`0x${digest(JSON.stringify(['waypost', schema, purpose, name]), 15)}`).toString()
}
