import { string } from 'zod'
import { describeSchema, type Attribute, type ValueType } from '../../model/resource/attribute.js'
import { describeResource } from '../../model/resource/description.js'
import { WaypostError } from '../../support/errors.js'
import { humanize } from '../../support/inflector.js'
import { isPlainObject } from '../../support/plain-object.js'
import { suggest } from '../../support/suggest.js'
import { takeOptions, type HelperArguments } from '../../views/helper.js'
import { html, type SafeHtml } from '../../views/html.js'
import { badArgument } from '../../views/view-errors.js'
import { hasControls, type FieldSpec } from './field-spec.js'
import { formAround, type Form } from './form.js'
import { optionsFrom } from './options.js'
import { specFor, writeField } from './write-field.js'

/** `{{field "title" label="Headline" hint="Keep it short"}}`. Other options become attributes of the control. */
export function field(...args: HelperArguments): SafeHtml {
  const call = takeOptions(args)
  const form = formAround(call)
  const [name] = args
  if (typeof name !== 'string' || args.length > 1)
    throw badArgument('field takes one name in quotes: {{field "title"}}.')
  const { label, hint, options, id, ...extra } = call.hash
  const spec = { ...specNamed(form, name, extra.type !== undefined), extra }
  if (form.decided.includes(spec.path[0]!)) return html``
  if (id !== undefined) spec.id = String(id)
  if (label !== undefined) spec.label = String(label)
  if (hint !== undefined) spec.hint = String(hint)
  if (options !== undefined) spec.options = optionsFrom(options)
  return writeField(form, spec)
}

/** `{{formFields except="slug"}}`: a field for every attribute that a request can write. */
export function formFields(...args: HelperArguments): SafeHtml {
  const call = takeOptions(args)
  const form = formAround(call)
  const names = writableAttributes(form).map(({ name }) => name)
  const except = String(call.hash.except ?? '')
    .split(/[\s,]+/)
    .filter(Boolean)
  const unknown = except.find((name) => !describeResource(form.record).attributes.has(name))
  if (unknown) throw unknownField(form, unknown, `has no attribute '${unknown}'.`)
  const omitted = [...except, ...form.fixed, ...form.decided]
  const shown = names.filter((name) => !omitted.includes(name))
  return html`${shown.map((name) => html`${writeField(form, specNamed(form, name, false))} `)}`
}

function specNamed(form: Form, name: string, hasType: boolean): FieldSpec {
  const { attributes, relations } = describeResource(form.record)
  const parents = [...relations.values()].filter(({ kind }) => kind === 'belongsTo')
  const relation = parents.find((one) => one.name === name || one.foreignKey === name)
  const path = (relation?.foreignKey ?? name).split('.')
  const attribute = attributes.get(path[0]!)
  if (!attribute || attribute.hidden || attribute.readonly) {
    // A password or an upload, which the Route takes from the request itself. It is never given a value.
    if (hasType) return specFor(form, attribute ?? describeSchema(name, string()), path, undefined)
    const why = attribute ? `takes '${name}' from no request.` : `has no attribute '${name}'.`
    throw unknownField(form, name, `${why} For a field that the Route reads itself, give type=.`)
  }

  let [type, inOptional]: [ValueType, boolean] = [attribute, false]
  let value = Object.hasOwn(form.typed, attribute.name)
    ? form.typed[attribute.name]
    : form.record[attribute.name]
  for (const part of path.slice(1)) {
    const inner = hasControls(attribute) && type.fields?.get(part)
    if (!inner) throw unknownField(form, name, `has no field '${name}' that a form can edit by itself.`)
    inOptional ||= type.nullable || (type.optional && !type.default)
    type = inner
    value = isPlainObject(value) ? value[part] : undefined
  }
  const spec = specFor(form, type, path, value, inOptional)
  if (!relation) return spec
  const choices = form.choices?.get(attribute.name)
  const label = spec.label === humanize(attribute.name) ? humanize(relation.name) : spec.label
  return choices ? { ...spec, label, options: optionsFrom(choices) } : spec
}

function writableAttributes({ record }: Form): Attribute[] {
  return [...describeResource(record).attributes.values()].filter(
    ({ hidden, readonly }) => !hidden && !readonly,
  )
}

function unknownField(form: Form, name: string, problem: string): WaypostError {
  const hint = suggest(
    name,
    writableAttributes(form).map((attribute) => attribute.name),
  )
  return new WaypostError('FORM_UNKNOWN_FIELD', `${form.record.constructor.name} ${problem}${hint}`)
}
