import type { AnyResource } from '../../model/resource/resource-class.js'
import { SaveRoute } from './save-route.js'
import { ANSWER, OUTCOME, type Outcome } from './write-route.js'

/** `PUT` or `PATCH /posts/1`: writes the fields that were sent, and leaves the others alone. */
export class UpdateRoute<C = AnyResource> extends SaveRoute<C> {
  readonly [OUTCOME]: Outcome = { verb: 'saved', next: ['show', 'index', 'edit'] };

  [ANSWER](data: unknown): unknown {
    return this.json(data)
  }
}
