import { humanize } from '../../support/inflector.js'
import { takeOptions, type HelperArguments } from '../../views/helper.js'
import { attributes, html, type SafeHtml } from '../../views/html.js'
import type { ResourceTable } from '../resource-table.js'
import { formAround } from './form.js'
import { formTag } from './markup.js'
import { requireRecord, targetOf } from './target.js'

/** `{{submitButton}}` reads "Create post" or "Save post". */
export function submitButton(...args: HelperArguments): SafeHtml {
  const call = takeOptions(args)
  const { record, key } = formAround(call)
  const [text = `${record.isNew ? 'Create' : 'Save'} ${humanize(key).toLowerCase()}`] = args
  return button(text, call.hash)
}

/** `{{deleteButton post "Remove"}}`: a form of its own, since a link must never delete. */
export function deleteButton(table: ResourceTable, args: HelperArguments): SafeHtml {
  const { hash, scope } = takeOptions(args)
  const [subject, text = 'Delete'] = args
  const { resource, url, ...extra } = hash
  const action =
    url ?? targetOf(table, scope, 'destroy', requireRecord('deleteButton', subject), resource).url
  return formTag(action, 'delete', attributes({ class: 'delete-button' }), button(text, extra))
}

function button(text: unknown, extra: Record<string, unknown>): SafeHtml {
  return html`<button${attributes({ type: 'submit', ...extra })}>${text}</button>`
}
