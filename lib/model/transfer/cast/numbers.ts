import { isInexact } from '../json/parse.js'
import { Unreadable } from './unreadable.js'

export type DecimalMark = '.' | ','

const GRAMMARS = {
  '.': /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|(?=\.\d))(?:\.\d*)?(?:e[+-]?\d+)?$/i,
  ',': /^[+-]?(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+|(?=,\d))(?:,\d*)?(?:e[+-]?\d+)?$/i,
}

/** Full-width digits, no-break spaces and the ways to write a minus, made plain. */
function plain(text: string): string {
  if (/^-?[\d.,]+$/.test(text)) return text
  return text
    .replace(/[\uff08-\uff19\s]/g, (wide) => wide.normalize('NFKC'))
    .replace('\u2212', '-')
    .replace(/^\(([^-+]+)\)$|^([^-+]+)-$/, '-$1$2')
}

/** The decimal marks with which the text is a number: both for `12` and for `1,234`. */
export function marksOf(text: string): DecimalMark[] {
  const written = plain(text)
  return (['.', ','] as const).filter((mark) => GRAMMARS[mark].test(written))
}

/** Without a `mark`, only a number that reads one way is taken. */
export function readNumber(text: string, mark: DecimalMark | undefined): number | Unreadable {
  const marks = marksOf(text)
  const used = mark ?? marks[0]
  if (!used || marks.length === 0) {
    return new Unreadable(
      'IMPORT_INVALID_VALUE',
      "is not a number. Correct it, empty it, or give the field the type 'string'",
    )
  }
  if (!marks.includes(used)) {
    return new Unreadable(
      'IMPORT_AMBIGUOUS_VALUE',
      `does not use '${used}' as its decimal mark, as the file is taken to. Correct it, or pass decimal: '${marks[0]}'`,
    )
  }
  if (!mark && marks.length > 1 && /[.,]/.test(text)) {
    return new Unreadable(
      'IMPORT_AMBIGUOUS_VALUE',
      "may have a decimal mark or a thousands mark. Pass decimal: '.' or decimal: ','",
    )
  }
  const digits = plain(text)
    .replace(used === '.' ? /[, '’]|^\+/g : /[. '’]|^\+/g, '')
    .replace(',', '.')
  if (!isInexact(digits)) return Number(digits)
  return new Unreadable(
    'IMPORT_INEXACT_NUMBER',
    "is too large to hold exactly as a number. Give the field the type 'string'",
  )
}
