import { databaseOf } from '../../model/resource/description.js'
import type { AnyRecord } from '../../model/resource/resource-class.js'
import type { ResourceData } from '../bodies.js'
import { answerFailedForm } from '../failed-form.js'
import { refusalOf } from '../refusal.js'
import { saveConfined } from '../save-confined.js'
import { refuseBrokenJson, submittedFields } from '../submitted-fields.js'
import { badChanges, hasOperators, operatedFields } from '../submitted-operators.js'
import { confinementOf } from './resource-route.js'
import { WRITE, WriteRoute } from './write-route.js'

type Fields = Record<string, unknown>

/** What `create` and `update` share. */
export abstract class SaveRoute<C> extends WriteRoute<C> {
  #stored: AnyRecord | undefined

  /** What to write: the request's fields, cast, without those that are hidden, readonly or unknown. */
  async fields(): Promise<Fields> {
    const confinement = confinementOf(this)
    const [{ mapped }, stored] = [confinement, this.#stored]
    if (!hasOperators(this, mapped)) return submittedFields(this, mapped, stored)
    if (stored?.isNew ?? this.method === 'post')
      throw badChanges('A record is created from plain fields, without operators.')
    return operatedFields(this, mapped, await (stored ? confinement.findAgain(stored) : confinement.find()))
  }

  async [WRITE](record: AnyRecord, data: ResourceData): Promise<AnyRecord | undefined> {
    const confinement = confinementOf(this)
    const { mapped } = confinement
    this.#stored = record
    let fields: Fields | undefined
    const save = async (): Promise<AnyRecord> => {
      fields = await this.fields()
      refuseBrokenJson(mapped, fields)
      return saveConfined(this, confinement, record, fields)
    }
    try {
      // Operators work on what is stored, so nothing may write between their read and the save.
      return await (hasOperators(this, mapped) ? databaseOf(mapped.Resource).transaction(save) : save())
    } catch (reason) {
      const refusal = refusalOf(this, mapped, reason)
      if (!refusal || this.requestType() === 'json') throw refusal?.error ?? reason
      const failure = { record, fields: fields ?? submittedFields(this, mapped, record), refusal }
      await answerFailedForm(this, confinement, failure, data)
      return undefined
    }
  }
}
