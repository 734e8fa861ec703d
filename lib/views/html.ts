import { WaypostError } from '../support/errors.js'

/** Markup that a view prints as it is. Made by the `html` tag. */
export class SafeHtml {
  readonly #markup: string

  constructor(markup: string) {
    this.#markup = markup
  }

  toHTML(): string {
    return this.#markup
  }

  toString(): string {
    return this.#markup
  }
}

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#x27;',
  '`': '&#x60;',
  '=': '&#x3D;',
}
const SPECIAL = /[&<>"'`=]/
const ENTITY_BY_CODE = Array.from({ length: 97 }, (_, code) => ENTITIES[String.fromCharCode(code)])
/** Below this length, a loop is done before a regular expression has started. */
const SHORT_TEXT = 16

/** What `{{value}}` prints: the same text as Handlebars' `escapeExpression`, sooner. */
export function escapeHtml(value: unknown): string {
  if (typeof value === 'string') return escapeText(value)
  return typeof value === 'number' ? '' + value : escapeOther(value)
}

function escapeOther(value: unknown): string {
  if (value === undefined || value === null) return ''
  return typeof (value as SafeHtml).toHTML === 'function'
    ? (value as SafeHtml).toHTML()
    : escapeText('' + value)
}

function escapeText(text: string): string {
  const { length } = text
  if (length >= SHORT_TEXT) return SPECIAL.test(text) ? replaceSpecial(text) : text
  for (let index = 0; index < length; index++)
    if (isSpecial(text.charCodeAt(index))) return replaceSpecial(text)
  return text
}

function replaceSpecial(text: string): string {
  let escaped = ''
  let from = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (!isSpecial(code)) continue
    escaped += text.slice(from, index) + ENTITY_BY_CODE[code]
    from = index + 1
  }
  return escaped + text.slice(from)
}

function isSpecial(code: number): boolean {
  return code <= 96 && ENTITY_BY_CODE[code] !== undefined
}

/** Builds markup for a helper to return. Values are escaped, unless they are markup; lists are joined. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): SafeHtml {
  let markup = parts[0]!
  for (const [index, value] of values.entries()) {
    markup += (Array.isArray(value) ? value.map(escapeHtml).join('') : escapeHtml(value)) + parts[index + 1]
  }
  return new SafeHtml(markup)
}

const ATTRIBUTE_NAME = /^[\w:@.-]+$/
// These take the words "true" and "false", where other attributes are present or absent.
const SPELLED_OUT = /^(aria-|data-|(contenteditable|draggable|spellcheck)$)/

/** ` class="wide" hidden` from `{ class: 'wide', hidden: true }`. False, null and undefined are left out. */
export function attributes(values: Record<string, unknown>): SafeHtml {
  let markup = ''
  for (const [name, value] of Object.entries(values)) {
    if (!ATTRIBUTE_NAME.test(name)) {
      const detail = `${JSON.stringify(name)} is not an attribute name. Use letters, digits and - _ : . @`
      throw new WaypostError('HELPER_BAD_ARGUMENT', detail)
    }
    if (value === undefined || value === null) continue
    if (typeof value === 'boolean' && !SPELLED_OUT.test(name)) markup += value ? ` ${name}` : ''
    // Markup is safe between tags, but its quotes would end an attribute.
    else markup += ` ${name}="${escapeHtml(value).replaceAll('"', '&quot;')}"`
  }
  return new SafeHtml(markup)
}
