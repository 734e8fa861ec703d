import { castFields } from '../../model/resource/cast-fields.js'
import { databaseOf } from '../../model/resource/description.js'
import type { AnyRecord, AnyResource } from '../../model/resource/resource-class.js'
import { confinementOf } from './resource-route.js'
import { ANSWER, OUTCOME, WRITE, WriteRoute, type Outcome } from './write-route.js'

/** `DELETE /posts/1`: 204, or a redirect to the list. With `?version=3`, only that version is deleted. */
export class DestroyRoute<C = AnyResource> extends WriteRoute<C> {
  readonly [OUTCOME]: Outcome = { verb: 'deleted', next: ['index'] };

  [WRITE](record: AnyRecord): Promise<AnyRecord> {
    const confinement = confinementOf(this)
    const { Resource, description } = confinement.mapped
    const expected = description.versioned
      ? castFields(Resource, { version: this.param('version') }, 'text')
      : {}
    return databaseOf(Resource).transaction(async () => {
      const current = await confinement.findAgain(record)
      await current.assign(expected).delete()
      return current
    })
  }

  [ANSWER](): unknown {
    return void this.response.status(204).end()
  }
}
