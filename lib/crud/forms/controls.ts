import type { ValueType } from '../../model/resource/attribute.js'
import { toJson } from '../../query/codec.js'
import type { Value } from '../../query/values.js'
import { attributes, html, SafeHtml } from '../../views/html.js'
import { BrokenJson, JSON_TEXT } from '../submitted-fields.js'
import type { FieldSpec, Option } from './field-spec.js'
import { textOf } from './markup.js'
import { withCurrent } from './options.js'

type Attributes = Record<string, unknown>

const TYPES_BY_FORMAT: Record<string, string> = { email: 'email', url: 'url', date: 'date' }

/** An input or a text area for one plain value. */
export function textControl(type: ValueType, value: unknown, given: Attributes): SafeHtml {
  const text = given.type === 'password' || given.type === 'file' ? '' : textOf(value)
  // An input drops line breaks.
  if (given.type === 'textarea' || (!given.type && (type.kind === 'text' || /[\r\n]/.test(text))))
    return textArea(text, { rows: 6, ...lengthsOf(type), ...given })
  const shown = given.type === 'date' && value instanceof Date ? text.slice(0, 10) : text
  const own = given.type ? { ...inputOf(type, undefined), step: undefined } : inputOf(type, value)
  return html`<input${attributes({ ...own, value: shown || undefined, ...given })}>`
}

export function jsonControl({ name, value }: FieldSpec, given: Attributes): SafeHtml {
  const json = value === undefined ? '' : JSON.stringify(toJson(value as Value), null, 2)
  const text = value instanceof BrokenJson ? value.text : json
  return textArea(text, { rows: 6, spellcheck: false, ...given, name: `${name}[${JSON_TEXT}]` })
}

export function selectControl(
  { value, required, type, inOptional }: FieldSpec,
  options: Option[],
  given: Attributes,
): SafeHtml {
  const current = textOf(value)
  const canBeBlank = current === '' || inOptional || (!required && (type.nullable || !type.default))
  const all = [...(canBeBlank ? [{ value: '', label: '' }] : []), ...withCurrent(options, [current])]
  const tags = all.map(
    ({ value, label }) =>
      html`<option${attributes({ value, selected: value === current })}>${label}</option>`,
  )
  return html`<select${attributes({ ...given, type: undefined })}>${tags}</select>`
}

/** A box or a radio button, with its label. */
export function choiceControl(label: string, given: Attributes): SafeHtml {
  return html`<div class="field-choice"><input${attributes(given)}><label for="${given.id}">${label}</label></div>`
}

function textArea(text: string, given: Attributes): SafeHtml {
  // The parser drops a line break that comes first, so a text that starts with one needs another before it.
  return html`<textarea${attributes({ ...given, type: undefined })}>${new SafeHtml('\n')}${text}</textarea>`
}

function inputOf(type: ValueType, value: unknown): Attributes {
  const { kind, min, max, format = '' } = type
  // Number and date inputs blank what they cannot read, and with it the mistake that the message is about.
  const misfit = typeof value === 'string' && value !== ''
  if ((kind === 'integer' || kind === 'number') && !misfit)
    return { type: 'number', step: kind === 'number' ? 'any' : undefined, min, max }
  if (kind === 'date' && !misfit) {
    const hasSeconds = value instanceof Date && value.getTime() % 60_000 !== 0
    return { type: 'datetime-local', step: hasSeconds ? 'any' : undefined }
  }
  return { type: TYPES_BY_FORMAT[format] ?? 'text', ...lengthsOf(type) }
}

function lengthsOf({ kind, min = 0, max }: ValueType): Attributes {
  return kind === 'string' || kind === 'text' ? { minlength: min > 1 ? min : undefined, maxlength: max } : {}
}
