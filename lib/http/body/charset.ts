import { TextDecoder } from 'node:util'
import { malformed, unsupported, type Source } from './refusals.js'

export type Decode = (bytes: Uint8Array) => string

/** Decodes a charset as browsers do, but refuses bytes that are not text in it, where they would be replaced. */
export function decoderFor(charset: string, source: Source): Decode {
  let decoder: TextDecoder
  try {
    decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true })
  } catch {
    throw unsupported(`charset '${charset}'`, 'UTF-8')
  }
  return (bytes) => {
    try {
      return decoder.decode(bytes)
    } catch (cause) {
      throw malformed(source, `is not valid ${decoder.encoding.toUpperCase()} text`, cause)
    }
  }
}
