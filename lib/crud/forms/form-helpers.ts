import type { Helper, HelperArguments } from '../../views/helper.js'
import type { ResourceTable } from '../resource-table.js'
import { deleteButton, submitButton } from './buttons.js'
import { field, formFields } from './field-helpers.js'
import { formFor } from './form-for.js'
import { errorSummary, flashMessages } from './messages.js'
import { pagination } from './pagination.js'

/** The view helpers that know of models, and of where the map puts them. */
export function formHelpers(table: ResourceTable): Record<string, Helper> {
  return {
    formFor(this: unknown, ...args: HelperArguments) {
      return formFor(table, this, args)
    },
    deleteButton: (...args: HelperArguments) => deleteButton(table, args),
    field,
    formFields,
    submitButton,
    errorSummary,
    flashMessages,
    pagination,
  }
}
