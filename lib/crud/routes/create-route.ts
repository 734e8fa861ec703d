import type { AnyRecord, AnyResource } from '../../model/resource/resource-class.js'
import { recordBody, type ResourceData } from '../bodies.js'
import { linkTo, parentParams } from '../paths.js'
import { confinementOf } from './resource-route.js'
import { SaveRoute } from './save-route.js'
import { ANSWER, OUTCOME, type Outcome } from './write-route.js'

/** `POST /posts`: 201 with the record, or a redirect to it. */
export class CreateRoute<C = AnyResource> extends SaveRoute<C> {
  readonly [OUTCOME]: Outcome = { verb: 'created', next: ['show', 'index'] }

  /** `{ post }`, a new record that the request has yet to fill. */
  override async model(): Promise<ResourceData> {
    return recordBody(confinementOf(this).mapped.keys, await this.buildRecord())
  }

  [ANSWER](data: unknown, record: AnyRecord): unknown {
    const confinement = confinementOf(this)
    const link = linkTo(confinement.mapped, 'show', record, {
      ...this.params(),
      ...parentParams(confinement),
    })
    if (link) this.response.setHeader('Location', this.pathTo(...link))
    this.response.statusCode = 201
    return this.json(data)
  }
}
