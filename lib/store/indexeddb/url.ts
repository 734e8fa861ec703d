import { suggest } from '../../support/suggest.js'
import { invalidUrl, timeoutOption } from '../url-options.js'

export interface Address {
  /** Of the IndexedDB database, and the start of the names of its locks and its channel. */
  name: string
  /** For messages. */
  location: string
  timeout: number
}

export function parseUrl(url: string): Address {
  const [, name, query] = /^[^:]*:([^?]*)(.*)$/s.exec(url)!
  if (!name) throw invalidUrl("Name the database, as in 'indexeddb:notes'.")
  const options = new URLSearchParams(query)
  const unknown = [...options.keys()].find((option) => option !== 'timeout')
  if (unknown !== undefined)
    throw invalidUrl(`The indexeddb store has no option '${unknown}'.${suggest(unknown, ['timeout'])}`)
  return { name: `waypost:${name}`, location: `indexeddb:${name}`, timeout: timeoutOption(options) }
}
