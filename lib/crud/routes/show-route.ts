import { searchParamsOf } from '../../http/request-path.js'
import type { AnyRecord, AnyResource } from '../../model/resource/resource-class.js'
import { recordBody, type ResourceData } from '../bodies.js'
import { confineIncluded } from '../confine-included.js'
import { readInclude } from '../url/list-request.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

/** `GET /posts/1`: the record, with the relations that the URL asks for. */
export class ShowRoute<C = AnyResource> extends ResourceRoute<C> {
  /** `{ post }` */
  override async model(): Promise<ResourceData> {
    const { mapped } = confinementOf(this)
    const { url } = this.request
    const record = await this.findRecord()
    const paths = url.includes('?') ? readInclude(mapped, searchParamsOf(url)) : []
    if (paths.length > 0) {
      await mapped.Resource.load(record as AnyRecord, ...(paths as never[]))
      await confineIncluded(this, mapped, [record as AnyRecord], paths)
    }
    return recordBody(mapped.keys, record)
  }
}
