import type { HelperOptions } from '../helper.js'
import { SafeHtml } from '../html.js'
import { badArgument } from '../view-errors.js'

const RISKY = /[<>&'\u2028\u2029]/g

/** JSON that cannot end a `<script>` element, open a comment, or leave an attribute in single quotes. */
export function json(value: unknown, options?: HelperOptions<{ indent?: number }>): SafeHtml {
  if (!options?.hash)
    throw badArgument('json takes one value: {{json post}}. For a field named json, write {{this.json}}.')
  const text = JSON.stringify(value, undefined, options.hash.indent) ?? 'null'
  return new SafeHtml(
    text.replace(RISKY, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`),
  )
}
