import { ValidationError, type FieldErrors } from '../query/validation-error.js'
import { StaleVersionError } from '../query/errors.js'
import { CONTEXT } from '../route/context.js'
import type { Route } from '../route/route.js'
import type { WaypostError } from '../support/errors.js'
import type { MappedResource } from './mapped-resource.js'
import { WHOLE_RECORD } from './page-state.js'
import { sentFields } from './submitted-fields.js'
import { ClosedAttributes } from './submitted-operators.js'

/** A failure to save that the sender can put right, in the words that they may be told. */
export interface Refusal {
  error: WaypostError
  errors: FieldErrors
  stale: boolean
}

export function refusalOf(route: Route, mapped: MappedResource, reason: unknown): Refusal | undefined {
  if (reason instanceof StaleVersionError) {
    const message = `This ${mapped.noun} was changed while you were editing it. Saving again replaces those changes with yours`
    return { error: reason, errors: { [WHOLE_RECORD]: [message] }, stale: true }
  }
  if (!(reason instanceof ValidationError)) return undefined
  const error = reason instanceof ClosedAttributes ? reason : withoutHidden(route, mapped, reason)
  return { error, errors: error.errors, stale: false }
}

/** A hidden attribute is spoken of only to a request that named it, as a sign-up form names its password. */
function withoutHidden(route: Route, mapped: MappedResource, error: ValidationError): ValidationError {
  const isSecret = (path: string): boolean => {
    const name = path.split('.')[0]!
    return (
      mapped.description.attributes.get(name)?.hidden === true &&
      !Object.hasOwn(sentFields(route, mapped), name)
    )
  }
  const secret = Object.keys(error.errors).filter(isSecret)
  if (secret.length === 0) return error
  route[CONTEXT].host
    .log(route.request)
    .warn({ attributes: secret }, `Hidden attributes of a ${mapped.noun} are invalid`)
  const errors = Object.fromEntries(Object.entries(error.errors).filter(([path]) => !secret.includes(path)))
  errors[WHOLE_RECORD] = [...(errors[WHOLE_RECORD] ?? []), `The ${mapped.noun} could not be saved`]
  return new ValidationError(errors)
}
