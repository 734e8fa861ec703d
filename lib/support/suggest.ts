import { distance } from 'fastest-levenshtein'

/** The candidate that `word` is most likely a misspelling of, if any is near enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let shortest = Math.max(2, Math.floor(word.length / 3)) + 1
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= shortest) continue
    const edits = distance(word.toLowerCase(), candidate.toLowerCase())
    if (edits < shortest) [best, shortest] = [candidate, edits]
  }
  return best
}

/** The closing sentence of an error about an unknown name: the likely one, or else the choices if few. */
export function suggest(word: string, candidates: Iterable<string>): string {
  const choices = [...candidates]
  const match = nearest(word, choices)
  if (match !== undefined) return ` Did you mean '${match}'?`
  return choices.length > 0 && choices.length <= 16 ? ` Choose from: ${choices.join(', ')}.` : ''
}
