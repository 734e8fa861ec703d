import { safeParseAsync } from 'zod'
import { ValidationError, type FieldErrors } from '../../../query/validation-error.js'
import { parentLinks } from '../links.js'
import { messagesFor } from '../messages.js'
import type { Model } from '../model.js'
import type { Row } from '../record-state.js'
import { addIssues } from '../validate.js'

/**
 * Refuses what the server would, without the round trip. The values are left as they are: the server parses them,
 * and a transform must not be applied twice.
 */
export async function checkFields(model: Model, fields: Row): Promise<void> {
  const errors: FieldErrors = {}
  const foreignKeys = parentLinks(model).map(({ foreignKey }) => foreignKey)
  let isCertain = false
  for (const [name, value] of Object.entries(fields)) {
    const attribute = model.attribute(name)
    const isMissing = value === undefined
    if (
      attribute.automatic ||
      (isMissing && (attribute.hidden || attribute.readonly || foreignKeys.includes(name)))
    )
      continue
    const { error } = await safeParseAsync(attribute.schema, value, { error: messagesFor(attribute) })
    addIssues(errors, name, error)
    // What is only missing may yet be filled in, by the path, a scope or a hook.
    isCertain ||= error !== undefined && !isMissing
  }
  if (isCertain) throw new ValidationError(errors)
}
