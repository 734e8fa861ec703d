import { databaseOf } from '../model/resource/description.js'
import type { AnyRecord } from '../model/resource/resource-class.js'
import { ValidationError } from '../query/validation-error.js'
import { WaypostError } from '../support/errors.js'
import { checkChoices, chosenParents, type FormRoute } from './choices.js'
import type { Confinement } from './confinement.js'
import { WHOLE_RECORD } from './page-state.js'

type Fields = Record<string, unknown>

/**
 * Saves a record with these fields, if it is within reach both before and after. One transaction holds the checks
 * and the write. It works on a copy, so that a refused form never shows what the model's hooks did to its values.
 */
export function saveConfined(
  route: FormRoute,
  confinement: Confinement,
  record: AnyRecord,
  fields: Fields,
): Promise<AnyRecord> {
  const { mapped } = confinement
  const { Resource, noun } = mapped
  const edits = Object.fromEntries(Object.entries(record.changes).map(([name, change]) => [name, change?.to]))
  const chosen = chosenParents(mapped, record, fields)
  if (record.isNew && chosen.length === 0 && confinement.isOpen())
    return mapped.build().assign(edits).assign(fields).save()

  return databaseOf(Resource).transaction(async () => {
    const copy = record.isNew ? await makeRoom(confinement) : await confinement.findAgain(record)
    await checkChoices(route, mapped, chosen, fields)
    await copy.assign(edits).assign(fields).assign(confinement.ties()).save()
    if (confinement.isOpen() || (await confinement.holds(copy))) return copy
    throw new ValidationError({ [WHOLE_RECORD]: [`With these values, the ${noun} would not belong here`] })
  })
}

async function makeRoom(confinement: Confinement): Promise<AnyRecord> {
  const { owner, noun } = confinement.mapped
  const { query } = await confinement.reach()
  if (!owner.singular || !(await query.first())) return confinement.mapped.build()
  throw new WaypostError('CRUD_ALREADY_EXISTS', `The ${noun} exists already. Change it instead.`, {
    status: 409,
  })
}
