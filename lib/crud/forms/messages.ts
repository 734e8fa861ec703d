import type { ValueType } from '../../model/resource/attribute.js'
import { describeResource } from '../../model/resource/description.js'
import { takeOptions, type HelperArguments } from '../../views/helper.js'
import { html, type SafeHtml } from '../../views/html.js'
import { WHOLE_RECORD } from '../page-state.js'
import { hasControls } from './field-spec.js'
import { controlId, formAround, type Form } from './form.js'

/** `{{errorSummary}}`: every message of a failed form, each leading to its field. It takes the focus. */
export function errorSummary(...args: HelperArguments): SafeHtml {
  const form = formAround(takeOptions(args))
  const items = Object.entries(form.errors).flatMap(([path, messages]) =>
    messages.map((message) =>
      path === WHOLE_RECORD
        ? html`<li>${message}</li>`
        : html`<li><a href="#${fieldId(form, path)}">${message}</a></li>`,
    ),
  )
  if (items.length === 0) return html``
  const [heading = 'There is a problem'] = args
  return html`<div class="error-summary" role="alert" tabindex="-1" autofocus><h2>${heading}</h2><ul>${items}</ul></div>`
}

/** `{{flashMessages}}`: what the previous request left to be said. */
export function flashMessages(...args: HelperArguments): SafeHtml {
  const paragraphs = Object.entries(takeOptions(args).scope.flash).map(([kind, message]) => {
    const role = kind === 'alert' || kind === 'error' ? 'alert' : 'status'
    return html`<p class="flash flash-${kind}" role="${role}">${message}</p>`
  })
  return html`${paragraphs}`
}

/** `address.city` has a control of its own, and `tags.0` is found at `tags`. */
function fieldId(form: Form, path: string): string {
  const [name, ...parts] = path.split('.')
  const shown = [name!]
  let type: ValueType | undefined = describeResource(form.record).attributes.get(name!)
  for (const part of type && hasControls(type) ? parts : []) {
    type = type?.fields?.get(part)
    if (type) shown.push(part)
  }
  return controlId(form, shown)
}
