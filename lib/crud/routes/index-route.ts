import type { AnyResource } from '../../model/resource/resource-class.js'
import { mergeOut } from '../../route/merge-out.js'
import { listBody, type ResourceData } from '../bodies.js'
import { rendersPage } from '../page.js'
import { applyListRequest, readListRequest, searchParamsOf } from '../url/list-request.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

/** `GET /posts`: one page of the records, filtered, searched and sorted as the URL asks. */
export class IndexRoute<C = AnyResource> extends ResourceRoute<C> {
  /** `{ posts, page }` */
  override async model(): Promise<ResourceData> {
    const confinement = confinementOf(this)
    const { mapped } = confinement
    const { query } = await confinement.reach()
    const asked = readListRequest(mapped, searchParamsOf(this.request.url))
    return listBody(mapped.keys, await applyListRequest(query, asked).page(asked.page, asked.size))
  }

  override respond(data: unknown): unknown {
    if (!rendersPage(this)) return super.respond(data)
    return super.respond(mergeOut({ q: searchParamsOf(this.request.url).get('q') ?? '' }, data))
  }
}
