import { membersAt, type Path } from './path.js'
import type { Doc } from './values.js'

// Scripts written without spaces are indexed by character.
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{M}]){1,100}/gu

/** The words of a text, for indexing and searching alike: lower case, without accents or punctuation. */
export function words(text: string): string[] {
  const folded = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
  return folded.match(WORD) ?? []
}

/** The words in the strings, and lists of strings, at these paths. */
export function wordsAt(doc: Doc, paths: readonly Path[]): string[] {
  return paths
    .flatMap((path) => membersAt(doc, path))
    .flatMap((value) => (typeof value === 'string' ? words(value) : []))
}
