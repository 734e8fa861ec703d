import { DomUtils, parseDocument } from 'htmlparser2'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import { flatten, valueOf, type Fields, type Pair } from './fields.js'
import { controlsOf, isButton, labelOf, pairsFrom, typeOf, type Element } from './form-controls.js'
import type { TestResponse } from './response.js'

/** What a browser would send. */
export interface Submission {
  method: 'GET' | 'POST'
  action: string
  isMultipart: boolean
  pairs: Pair[]
}

interface Form {
  element: Element
  controls: Element[]
}

/** Fills in the one form of a page that has these fields and this button. */
export function fillForm(page: TestResponse, fields: Fields, buttonText?: string): Submission {
  const typed = new Map(flatten(fields).map(([name, values]) => [bare(name), values]))
  const { element, controls } = chooseForm(page, [...typed.keys()], buttonText)
  const button = controls.find(
    (control) => isButton(control) && (!buttonText || labelOf(control) === buttonText),
  )

  const pairs: Pair[] = []
  const filled = new Set<string>()
  for (const control of controls) {
    const { name } = control.attribs
    if (!name || (isButton(control) && control !== button)) continue
    const values = typed.get(bare(name))
    const peers = controls.filter(({ attribs }) => attribs.name === name && attribs.type !== 'hidden')
    // A hidden field beside a box of the same name is what the form sends for "not ticked".
    if (!values || (typeOf(control) === 'hidden' && peers.length > 0)) pairs.push(...pairsFrom(control))
    else if (!filled.has(name)) {
      filled.add(name)
      const isBox = typeOf(control) === 'checkbox'
      for (const value of values) {
        if (isBox && typeof value === 'boolean') pairs.push(...(value ? pairsFrom(control, true) : []))
        else pairs.push([name, valueOf(value)])
      }
    }
  }

  const setting = (name: string): string => button?.attribs[`form${name}`] ?? element.attribs[name] ?? ''
  return {
    method: setting('method').toUpperCase() === 'POST' ? 'POST' : 'GET',
    action: setting('action'),
    isMultipart: setting('enctype') === 'multipart/form-data',
    pairs,
  }
}

function chooseForm(page: TestResponse, names: string[], buttonText: string | undefined): Form {
  const document = parseDocument(page.text)
  const forms = DomUtils.getElementsByTagName('form', document).map((element) => ({
    element,
    controls: controlsOf(element, document),
  }))
  const fitting = forms.filter(
    (form) =>
      names.every((name) => namesIn(form).includes(name)) &&
      (!buttonText || buttonsIn(form).includes(buttonText)),
  )
  if (fitting.length === 1) return fitting[0]!

  const where = `${page.path} (status ${page.status})`
  if (fitting.length > 1) {
    const detail = `${fitting.length} forms on ${where} fit. Give more fields, or a 'button': ${[...new Set(fitting.flatMap(buttonsIn))].join(', ')}.`
    throw new WaypostError('TEST_FORM_AMBIGUOUS', detail)
  }
  throw new WaypostError(
    'TEST_FORM_NOT_FOUND',
    `${where} has no form${whatIsMissing(forms, names, buttonText)}`,
  )
}

function whatIsMissing(forms: Form[], names: string[], buttonText: string | undefined): string {
  if (forms.length === 0) return '.'
  const [known, buttons] = [new Set(forms.flatMap(namesIn)), new Set(forms.flatMap(buttonsIn))]
  const unknown = names.find((name) => !known.has(name))
  if (unknown) return ` with a field '${unknown}'.${suggest(unknown, known)}`
  if (buttonText && !buttons.has(buttonText))
    return ` with a button '${buttonText}'.${suggest(buttonText, buttons)}`
  return ' with all of these together.'
}

function namesIn({ controls }: Form): string[] {
  return controls.flatMap(({ attribs }) => (attribs.name ? bare(attribs.name) : []))
}

function buttonsIn({ controls }: Form): string[] {
  return controls.filter(isButton).map(labelOf)
}

/** `tags[]` and `tags` are one field. */
function bare(name: string): string {
  return name.replace(/\[\]$/, '')
}
