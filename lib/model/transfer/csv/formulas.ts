// A spreadsheet set up for another country may split a line at a semicolon or a tab, so a cell can start there too.
const CELL_START = '(?<=^|[;\\t])'
const FORMULA = "'*(?:[^\\S\\t]*[=+\\-@＝＋－＠])"
const CONTROL = "'*[\\t\\r\\n]"
const UNGUARDED = new RegExp(`${CELL_START}(?=${FORMULA})|^(?=${CONTROL})`, 'g')
const GUARD = new RegExp(`${CELL_START}'(?=${FORMULA})|^'(?=${CONTROL})`, 'g')

/** Puts an apostrophe before what a spreadsheet would run. Text that already has some there gets one more. */
export function guardFormulas(text: string): string {
  return text.replace(UNGUARDED, "'")
}

/** Undoes `guardFormulas` exactly. */
export function unguardFormulas(text: string): string {
  return text.includes("'") ? text.replace(GUARD, '') : text
}
