import { FORMATS, type Format } from './route-record.js'

// Clients fold '.' and '..' into the segments around them, percent-encoded or not, which would send a
// request to the parent's URL. So they travel behind a '=', a character that encoding never leaves bare.
const GUARDED_DOTS = /\/=(\.\.?)(?=\/|$)/g
const LONE_SURROGATE = /\p{Surrogate}/gu

/** The format that a path's suffix asks for. */
export function suffixOf(path: string): Format | undefined {
  if (path.charCodeAt(path.length - 5) !== 46) return undefined
  return FORMATS.find((format) => path.endsWith(format))
}

/** Any text as one segment, such that matching gives the same text back. */
export function encodeParam(text: string): string {
  if (text === '.' || text === '..') return `=${text}`
  const encoded = encodeURIComponent(wellFormed(text))
  const suffix = suffixOf(encoded)
  return suffix ? `${encoded.slice(0, -5)}%2E${suffix}` : encoded
}

/** The value of a `*rest` parameter: its slashes stay, unless a client would tidy them away. */
export function encodeRest(text: string): string {
  const parts = text.split('/')
  if (parts.some((part) => /^\.{0,2}$/.test(part))) return encodeParam(text)
  return parts.map((part) => encodeURIComponent(wellFormed(part))).join('/')
}

/** Undoes the guard that `encodeParam` puts on dots. */
export function unguardDots(path: string): string {
  return path.includes('/=.') ? path.replace(GUARDED_DOTS, '/$1') : path
}

function wellFormed(text: string): string {
  return text.replace(LONE_SURROGATE, '\uFFFD')
}
