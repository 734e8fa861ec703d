import { DomUtils, type parseDocument } from 'htmlparser2'
import type { Pair } from './fields.js'

export type Element = ReturnType<typeof DomUtils.findAll>[number]

const CONTROLS = ['input', 'select', 'textarea', 'button']

/** The controls that belong to a form and can be sent, in the page's order. */
export function controlsOf(form: Element, document: ReturnType<typeof parseDocument>): Element[] {
  return DomUtils.findAll((element) => CONTROLS.includes(element.name), document).filter((control) => {
    const path = ancestry(control)
    const belongs = control.attribs.form ? control.attribs.form === form.attribs.id : path.includes(form)
    const isDisabled = path.some(({ attribs }) => 'disabled' in attribs)
    return belongs && !isDisabled && !['button', 'reset'].includes(typeOf(control))
  })
}

export function typeOf({ name, attribs }: Element): string {
  return attribs.type?.toLowerCase() ?? (name === 'button' ? 'submit' : name)
}

export function isButton(control: Element): boolean {
  return typeOf(control) === 'submit'
}

/** The text of a button or an option. */
export function labelOf(element: Element): string {
  const text = element.name === 'input' ? (element.attribs.value ?? '') : DomUtils.textContent(element)
  return text.replace(/\s+/g, ' ').trim()
}

/** What a control sends when nobody has touched it, or when it has been ticked. */
export function pairsFrom(control: Element, ticked = 'checked' in control.attribs): Pair[] {
  return valuesOf(control, ticked).map((value) => [control.attribs.name!, value])
}

function valuesOf(control: Element, ticked: boolean): string[] {
  switch (typeOf(control)) {
    case 'checkbox':
    case 'radio':
      return ticked ? [control.attribs.value ?? 'on'] : []
    case 'textarea':
      return [DomUtils.textContent(control).replace(/^\r?\n/, '')]
    case 'select':
      return chosenOptions(control).map((option) => option.attribs.value ?? labelOf(option))
    case 'file':
      return []
    default:
      return [control.attribs.value ?? '']
  }
}

function chosenOptions(select: Element): Element[] {
  const options = DomUtils.getElementsByTagName('option', select)
  const isEnabled = ({ attribs }: Element): boolean => !('disabled' in attribs)
  const selected = options.filter(({ attribs }) => 'selected' in attribs)
  if ('multiple' in select.attribs) return selected.filter(isEnabled)
  return selected.length > 0 ? selected.slice(-1).filter(isEnabled) : options.filter(isEnabled).slice(0, 1)
}

function ancestry(element: Element): Element[] {
  const { parent } = element
  return parent && DomUtils.isTag(parent) ? [element, ...ancestry(parent)] : [element]
}
