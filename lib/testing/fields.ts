import { isPlainObject } from '../support/plain-object.js'

type Scalar = string | number | boolean | Date | Blob | null

/** Form fields, by their names (`'post[title]'`) or nested (`{ post: { title } }`). A `File` is an upload. */
export interface Fields {
  [name: string]: Scalar | readonly (Scalar | Fields)[] | Fields | undefined
}

export type Pair = [name: string, value: string | Blob]

/** Each field under its full name, with its values. */
export function flatten(fields: Fields, prefix = ''): [name: string, values: Scalar[]][] {
  return Object.entries(fields).flatMap(([key, value]): [string, Scalar[]][] => {
    const name = prefix ? `${prefix}[${key}]` : key
    if (value === undefined) return []
    const isNested = isPlainObject(value) || (Array.isArray(value) && value.some(isPlainObject))
    return isNested ? flatten(value as Fields, name) : [[name, [value].flat() as Scalar[]]]
  })
}

export function valueOf(value: Scalar): string | Blob {
  if (value instanceof Blob) return value
  return value instanceof Date ? value.toISOString() : String(value ?? '')
}

export function pairsOf(fields: Fields): Pair[] {
  return flatten(fields).flatMap(([name, values]) => values.map((value): Pair => [name, valueOf(value)]))
}

/** Without multipart, a browser sends only a file's name. */
export function urlEncoded(pairs: Pair[]): URLSearchParams {
  return new URLSearchParams(
    pairs.map(([name, value]) => [name, typeof value === 'string' ? value : (value as File).name]),
  )
}

export function multipart(pairs: Pair[]): FormData {
  const body = new FormData()
  for (const [name, value] of pairs) body.append(name, value)
  return body
}
