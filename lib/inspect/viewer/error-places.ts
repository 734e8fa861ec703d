import { WaypostError, type Place } from '../../support/errors.js'
import { applicationPlaces } from '../../support/stack-places.js'

const MOST_CAUSES = 5

/** The error, what caused it, and so on. */
export function causesOf(reason: unknown): Error[] {
  const chain: Error[] = []
  for (let error = reason; error instanceof Error && chain.length < MOST_CAUSES; error = error.cause) {
    if (chain.includes(error)) break
    chain.push(error)
  }
  return chain
}

/** The stack without the message, which may quote a request and so could name any file. */
export function framesOf({ stack, message }: Error): string {
  const [text, quoted] = [String(stack ?? ''), String(message)]
  const start = text.indexOf(quoted)
  const lines = text.slice(start === -1 ? 0 : start + quoted.length).split('\n')
  return lines.filter((line) => /^\s+at /.test(line)).join('\n')
}

/** The application's lines that led to an error, the most telling first. */
export function placesOf(reason: unknown): Place[] {
  const places = causesOf(reason).flatMap((error) => {
    const own = error instanceof WaypostError ? error.place : undefined
    return [...(own ? [own] : []), ...applicationPlaces(framesOf(error))]
  })
  return places.filter(
    (place, index) =>
      index === places.findIndex(({ file, line }) => file === place.file && line === place.line),
  )
}
