import type { AnyResource } from '../../model/resource/resource-class.js'
import { recordBody, type ResourceData } from '../bodies.js'
import { loadChoices } from '../choices.js'
import { pageState } from '../page-state.js'
import { rendersPage } from '../page.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

class FormRoute<C> extends ResourceRoute<C> {
  override async respond(data: unknown): Promise<unknown> {
    if (rendersPage(this))
      pageState(this.response.locals).choices = await loadChoices(this, confinementOf(this))
    return super.respond(data)
  }
}

/** `GET /posts/new`: a record with its defaults, for the form that creates it. */
export class NewRoute<C = AnyResource> extends FormRoute<C> {
  /** `{ post }` */
  override async model(): Promise<ResourceData> {
    return recordBody(confinementOf(this).mapped.keys, await this.buildRecord())
  }
}

/** `GET /posts/1/edit`: the record, for the form that changes it. */
export class EditRoute<C = AnyResource> extends FormRoute<C> {
  /** `{ post }` */
  override async model(): Promise<ResourceData> {
    return recordBody(confinementOf(this).mapped.keys, await this.findRecord())
  }
}
