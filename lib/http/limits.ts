/** How much a request may send, and how slowly. */
export interface Limits {
  /** Bytes of a JSON or urlencoded body once decompressed, or of a multipart body's text fields. */
  body: number
  /** Bytes of a whole multipart body. */
  upload: number
  /** Files in a multipart body. */
  files: number
  /** Fields in a form or a query string. */
  fields: number
  /** Values in a JSON body, at all levels together. */
  jsonValues: number
  /** Levels of nesting: `a[b]=1` and `{"a":{"b":1}}` both have two. */
  depth: number
  /** Milliseconds for a request's headers to arrive. */
  headersTime: number
  /** Milliseconds that a body may go without a byte. */
  pauseTime: number
  /** Milliseconds for a whole request to arrive. */
  requestTime: number
}

const MEBIBYTE = 1024 * 1024

export const DEFAULT_LIMITS: Limits = {
  body: MEBIBYTE,
  upload: 25 * MEBIBYTE,
  files: 20,
  fields: 1000,
  jsonValues: 100_000,
  depth: 32,
  headersTime: 20_000,
  pauseTime: 20_000,
  requestTime: 300_000,
}
