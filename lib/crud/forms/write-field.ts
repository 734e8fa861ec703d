import type { ValueType } from '../../model/resource/attribute.js'
import { isPlainObject } from '../../support/plain-object.js'
import { attributes, html, type SafeHtml } from '../../views/html.js'
import { choiceControl, jsonControl, selectControl, textControl } from './controls.js'
import { hasControls, isRequired, type FieldSpec, type Option } from './field-spec.js'
import { controlId, type Form } from './form.js'
import { hiddenInput, textOf } from './markup.js'
import { optionsOfType, withCurrent, YES_OR_NO } from './options.js'

const SPARE_INPUTS = 2

/** The spec of a field, as the model alone gives it. */
export function specFor(
  form: Form,
  type: ValueType,
  path: string[],
  value: unknown,
  inOptional = false,
): FieldSpec {
  return {
    type,
    path,
    name: form.key + path.map((part) => `[${part}]`).join(''),
    id: controlId(form, path),
    label: type.label,
    hint: type.description,
    value,
    required: !inOptional && isRequired(type),
    inOptional,
    options: optionsOfType(type),
    extra: {},
  }
}

/** A labelled control with its hint and messages, or a fieldset of them. */
export function writeField(form: Form, spec: FieldSpec): SafeHtml {
  const { type, id, name, label, options, extra } = spec
  if (extra.type === 'hidden') return hiddenInput(name, spec.value)
  const { notes, described, invalid } = notesFor(form, spec)
  const className = `field field-${type.kind}${invalid ? ' field-invalid' : ''}`
  const members = membersOf(form, spec, invalid)
  if (members) {
    const own = attributes({ class: className, id, 'aria-describedby': described })
    return html`<fieldset${own}><legend>${label}</legend>${notes}${members}</fieldset>`
  }

  const state = {
    required: spec.required,
    'aria-invalid': invalid || undefined,
    'aria-describedby': described,
  }
  const given = { id, name, ...state, ...extra }
  if (type.kind === 'boolean' && !options && !type.nullable && !spec.inOptional) {
    const box = choiceControl(label, {
      type: 'checkbox',
      value: 'true',
      checked: spec.value === true,
      ...given,
    })
    // An unticked box sends nothing, so this speaks for it.
    return html`<div class="${className}">${extra.disabled ? '' : hiddenInput(name, 'false')}${box}${notes}</div>`
  }
  return html`<div class="${className}"><label for="${id}">${label}</label>${notes}${controlOf(spec, given)}</div>`
}

function controlOf(spec: FieldSpec, given: Record<string, unknown>): SafeHtml {
  const { type, options = type.kind === 'boolean' ? YES_OR_NO : undefined } = spec
  if (options) return selectControl(spec, options, given)
  return hasControls(type) ? textControl(type, spec.value, given) : jsonControl(spec, given)
}

/** The controls of a field that has several. */
function membersOf(form: Form, spec: FieldSpec, invalid: boolean): SafeHtml[] | undefined {
  const { type, path, value, options, extra } = spec
  if (!hasControls(type)) return undefined
  if (type.item) return options ? choiceList(spec, options, 'checkbox') : inputList(spec, type.item, invalid)
  if (options && extra.type === 'radio') return choiceList(spec, options, 'radio')
  if (!type.fields) return undefined
  const inOptional = spec.inOptional || type.nullable || (type.optional && !type.default)
  return [...type.fields].map(([key, part]) => {
    const partValue = isPlainObject(value) ? value[key] : inOptional ? undefined : part.default?.()
    return writeField(form, specFor(form, part, [...path, key], partValue, inOptional))
  })
}

function choiceList(
  { id, name, value, required, extra }: FieldSpec,
  options: Option[],
  type: string,
): SafeHtml[] {
  const chosen = [value].flat().map(textOf)
  const own = type === 'checkbox' ? `${name}[]` : name
  const controls = withCurrent(options, chosen).map(({ value, label }, index) =>
    choiceControl(label, {
      type,
      id: `${id}-${index}`,
      name: own,
      value,
      checked: chosen.includes(value),
      required,
      ...extra,
    }),
  )
  // With no box ticked, the list would not be sent at all.
  return type === 'checkbox' && !extra.disabled ? [hiddenInput(own, ''), ...controls] : controls
}

/** An input for each member and some to spare. Blank ones are dropped when the form is read. */
function inputList(
  { id, name, label, value, extra, type }: FieldSpec,
  item: ValueType,
  invalid: boolean,
): SafeHtml[] {
  const { spare = SPARE_INPUTS, ...rest } = extra
  const values: unknown[] = Array.isArray(value) ? value : []
  const count = Math.max(values.length, Math.min(values.length + Number(spare), type.max ?? Infinity), 1)
  return Array.from({ length: count }, (_, index) => {
    const own = { id: `${id}-${index}`, name: `${name}[]`, 'aria-label': `${label} ${index + 1}` }
    return textControl(item, values[index], { ...own, 'aria-invalid': invalid || undefined, ...rest })
  })
}

function notesFor(
  form: Form,
  spec: FieldSpec,
): { notes: SafeHtml; described: string | undefined; invalid: boolean } {
  const { id, type, path, extra } = spec
  const isMoment = (type.item ?? type).kind === 'date' && extra.type !== 'date'
  const hint = spec.hint ?? (isMoment ? 'Date and time in UTC' : undefined)
  const field = path.join('.')
  const partsSpeak = type.fields !== undefined && hasControls(type)
  const isOwn = (key: string): boolean => key === field || (!partsSpeak && key.startsWith(`${field}.`))
  const messages = new Set(Object.entries(form.errors).flatMap(([key, list]) => (isOwn(key) ? list : [])))
  const notes = Object.entries({ hint, error: [...messages].join('. ') }).filter(([, text]) => text)
  return {
    notes: html`${notes.map(([kind, text]) => html`<p class="field-${kind}" id="${id}-${kind}">${text}</p>`)}`,
    described: notes.map(([kind]) => `${id}-${kind}`).join(' ') || undefined,
    invalid: messages.size > 0,
  }
}
