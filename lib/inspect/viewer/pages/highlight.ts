import { html, type SafeHtml } from '../../../views/html.js'

const STRING = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`
const SCRIPT_WORDS =
  'as async await catch class const default else export extends false finally for from function if import in let new null of return static super this throw true try type typeof undefined while'
const SQL_WORDS =
  'AND AS ASC BY CASE DESC ELSE END EXISTS FROM IN IS JOIN LIMIT NOT NULL OFFSET ON OR ORDER SELECT THEN WHEN WHERE'

const anyOf = (words: string): string => String.raw`\b(?:${words.replaceAll(' ', '|')})\b`

// Each group is named for the class that it gets.
const LANGUAGES = {
  script: String.raw`(?<comment>//.*|/\*.*|^\s*\*.*)|(?<string>${STRING}|\x60[^\x60]*\x60)|(?<keyword>${anyOf(SCRIPT_WORDS)})|(?<number>\b\d[\d_.]*)`,
  template: String.raw`(?<comment>\{\{!.*?\}\})|(?<keyword>\{\{.*?\}\}+)|(?<string></?[a-z][\w-]*>?)`,
  json: String.raw`(?<comment>"\[masked\]")|(?<name>"(?:[^"\\]|\\.)*"(?=:))|(?<string>${STRING})|(?<number>-?\d[\d.e+-]*|true|false|null)`,
  sql: String.raw`(?<string>'(?:[^']|'')*')|(?<keyword>${anyOf(SQL_WORDS)})`,
}

export type Language = keyof typeof LANGUAGES

/** Colours code by the look of each line, which is enough for an excerpt. */
export function highlight(code: string, language: Language): SafeHtml {
  const pieces: unknown[] = []
  let end = 0
  for (const { 0: token, index, groups } of code.matchAll(new RegExp(LANGUAGES[language], 'g'))) {
    const kind = Object.keys(groups!).find((name) => groups![name] !== undefined)
    pieces.push(code.slice(end, index), html`<span class="${kind}">${token}</span>`)
    end = index + token.length
  }
  return html`${pieces}${code.slice(end)}`
}

/** On one line if it is short. */
export function jsonBlock(value: unknown): SafeHtml {
  const spread = JSON.stringify(value, null, 2)
  return html`<pre>${highlight(spread.length < 90 ? spread.replace(/\n\s*/g, ' ') : spread, 'json')}</pre>`
}
