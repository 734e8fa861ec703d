import { isId } from '../../query/document.js'
import { parseFilter } from '../../query/filter.js'
import type { Doc } from '../../query/values.js'
import type { WaypostError } from '../../support/errors.js'
import type { Addresses } from './addresses.js'
import { pageIn } from './bodies.js'
import type { WireProblem } from './protocol.js'
import type { Transport } from './transport.js'

/** Reaches single documents by their ids, also where the map's paths have a slug or the like in their place. */
export class Members {
  /** The map's `param`, once the server has said that it is not the primary key. */
  #param: string | undefined

  constructor(
    private readonly primaryKey: string,
    private readonly addresses: Addresses,
    private readonly transport: Transport,
  ) {}

  /** Makes a request to the document's path. Resolves to nothing if there is no such document. */
  async at<T>(
    target: Doc,
    params: Record<string, string>,
    request: (path: string) => Promise<T>,
  ): Promise<T | undefined> {
    const param = this.#param
    try {
      const path = param ? await this.#lookUp(target, param, params) : this.addresses.member(target, params)
      return path === undefined ? undefined : await request(path)
    } catch (reason) {
      const { code, status, cause } = reason as WaypostError
      const problem = cause as (WireProblem & { type?: string; errors?: { key?: string[] } }) | undefined
      // A 404 for a path that the map does not have, or from a proxy, says nothing of the document.
      if (status === 404 && problem?.type !== undefined && code !== 'REQUEST_NOT_FOUND') return undefined
      const [named] = (code === 'CLIENT_WRONG_KEY' && !param && problem?.errors?.key) || []
      if (!named) throw reason
      this.#param = named
      return this.at(target, params, request)
    }
  }

  async #lookUp(target: Doc, param: string, params: Record<string, string>): Promise<string | undefined> {
    const { addresses, primaryKey } = this
    const where = parseFilter(addresses.identifying(target))
    const path = `${addresses.list({ where, sort: [], skip: 0 })}size=1`
    const [doc] = pageIn(await this.transport.read(path), path.split('?', 1)[0]!, primaryKey).docs
    if (!doc || !isId(doc[param])) return undefined
    // By the time of the request, the slug may be another record's.
    return addresses.member(
      { ...target, ...doc },
      { ...params, key: param, expect: String(target[primaryKey]) },
    )
  }
}
