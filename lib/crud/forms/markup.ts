import { OVERRIDES } from '../../http/body/method-override.js'
import { harmlessUrl } from '../../views/harmless-url.js'
import { attributes, html, type SafeHtml } from '../../views/html.js'
import { badArgument } from '../../views/view-errors.js'

export function hiddenInput(name: string, value: unknown): SafeHtml {
  return html`<input${attributes({ type: 'hidden', name, value: textOf(value) })}>`
}

/** A browser can only post, so any other verb travels as `_method`. */
export function formTag(url: unknown, method: unknown, extra: SafeHtml, content: SafeHtml): SafeHtml {
  const verb = String(method).toUpperCase()
  if (verb !== 'POST' && !OVERRIDES.includes(verb))
    throw badArgument(`A form's method is post, put, patch or delete, not '${String(method)}'.`)
  const tunnel = verb === 'POST' ? '' : hiddenInput('_method', verb)
  return html`<form method="post" action="${harmlessUrl(url)}"${extra}>${tunnel}${content}</form>`
}

/** A value as a control shows it. A request can have sent a list or an object where text belongs. */
export function textOf(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? '' : localText(value)
  return value === undefined || typeof value === 'object' ? '' : String(value)
}

/** In UTC, which is how a time without a zone is read back, and with all its digits: saving must not move it. */
function localText(date: Date): string {
  return date.toISOString().replace(/(?:(?::00)?\.000)?Z$/, '')
}
