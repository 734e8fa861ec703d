// Letters that Western languages use, without Icelandic's, whose bytes are more often Turkish letters.
const LETTER = 'À-ÏÑ-ÖØ-Üßà-ïñ-öø-üÿŒœŠšŽž'
const SIGN = '\u00a0€‚„…•–—‘’“”™¡¢£¥§©ª«®°±²³´µ·º»¼½¾¿×÷'

const FOREIGN = new RegExp(
  [
    `[^\\0-\\x7f${LETTER}${SIGN}]`,
    // Other scripts come out as runs of accented letters, or as words without a plain one.
    `[${LETTER}¡-©¬-¹¼-¿×÷]{4}|[¡-©¬-¹¼-¿]{3}`,
    `(?<![A-Za-z${LETTER}])[${LETTER}]{2,}(?![A-Za-z${LETTER}])`,
    // Polish letters and the halves of two-byte characters come out as signs within words.
    `[¡¢£¥§©±³¼½¾¿×÷‚„][${LETTER}]{2}`,
    `[A-Za-z${LETTER}][¡¢£¥§©±³¼½¾¿÷‚„]+[a-z${LETTER}]`,
    // UTF-8 that has been read as Windows-1252.
    `[ÂÃ][${SIGN}]|â€`,
  ].join('|'),
)

/** Where text that was decoded as Windows-1252 stops looking like a Western language, or -1 if it never does. */
export function findForeign(text: string): number {
  return text.search(FOREIGN)
}
