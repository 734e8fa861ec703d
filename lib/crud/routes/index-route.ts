import { searchParamsOf } from '../../http/request-path.js'
import type { AnyRecord, AnyResource } from '../../model/resource/resource-class.js'
import { mergeOut } from '../../route/merge-out.js'
import { listBody, type ResourceData } from '../bodies.js'
import { confineIncluded, includesScoped } from '../confine-included.js'
import { Check } from '../live/check.js'
import { traitsOf } from '../live/traits.js'
import { rendersPage } from '../page.js'
import { applyListRequest, readListRequest } from '../url/list-request.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

/** `GET /posts`: one page of the records, filtered, searched and sorted as the URL asks. */
export class IndexRoute<C = AnyResource> extends ResourceRoute<C> {
  /** `{ posts, page }` */
  override async model(): Promise<ResourceData> {
    const confinement = confinementOf(this)
    const { mapped } = confinement
    const { query } = await confinement.reach()
    const asked = readListRequest(mapped, searchParamsOf(this.request.url))
    const listed = applyListRequest(query, asked)
    const check = Check.of(this)
    const confines = includesScoped(mapped, asked.include)
    const { pageSize, maxPageSize } = mapped.description
    const size = Math.min(asked.size ?? pageSize, maxPageSize)
    const page = check
      ? await check.list(listed, asked.page ?? 1, size, {
          ...traitsOf(this, IndexRoute.prototype, mapped.owner),
          // Subscribers cannot share rows from which each may have different records taken out.
          ...(confines && { plain: false, impersonal: false }),
        })
      : await listed.page(asked.page, size)
    if (confines) await confineIncluded(this, mapped, page.items as AnyRecord[], asked.include)
    return listBody(mapped.keys, page)
  }

  override respond(data: unknown): unknown {
    if (!rendersPage(this)) return super.respond(data)
    return super.respond(mergeOut({ q: searchParamsOf(this.request.url).get('q') ?? '' }, data))
  }
}
