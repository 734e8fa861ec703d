export interface Peeked {
  /** The start of the text. */
  head: string
  /** Whether `head` is all there is. */
  complete: boolean
  /** The text after `head`. */
  rest: AsyncIterable<string>
}

const HEAD_LENGTH = 64 * 1024

/** Reads enough of a text to tell its format and layout. */
export async function peek(text: AsyncGenerator<string>): Promise<Peeked> {
  let head = ''
  while (head.length <= HEAD_LENGTH) {
    const next = await text.next()
    if (next.done) return { head, complete: true, rest: text }
    head += next.value
  }
  return { head, complete: false, rest: text }
}

export async function* wholeText({ head, rest }: Peeked): AsyncGenerator<string> {
  yield head
  yield* rest
}
