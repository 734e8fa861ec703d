import type { CorsOptions } from 'cors'
import { z } from 'zod'
import { DEFAULT_LIMITS, type Limits } from '../http/limits.js'
import { isPlainObject } from '../support/plain-object.js'

const DAY = 24 * 60 * 60 * 1000

const atLeast = (least: number, name: keyof Limits) => z.int().min(least).default(DEFAULT_LIMITS[name])
const time = (name: keyof Limits) =>
  z
    .int()
    .min(1)
    .max(2 ** 31 - 1)
    .default(DEFAULT_LIMITS[name])

export const limitsSchema = z.strictObject({
  /** Bytes of a JSON or urlencoded body, or of a multipart body's text fields. */
  body: atLeast(1, 'body'),
  /** Bytes of a whole multipart body. */
  upload: atLeast(1, 'upload'),
  /** Files in a multipart body. */
  files: atLeast(0, 'files'),
  /** Fields in a form or a query string. */
  fields: atLeast(1, 'fields'),
  /** Values in a JSON body. */
  jsonValues: atLeast(1, 'jsonValues'),
  /** Levels of nesting in a body or a query string. */
  depth: atLeast(2, 'depth'),
  /** Milliseconds for a request's headers to arrive. */
  headersTime: time('headersTime'),
  /** Milliseconds that a body may go without a byte. */
  pauseTime: time('pauseTime'),
  /** Milliseconds for a whole request to arrive. */
  requestTime: time('requestTime'),
})

export const sessionSchema = z
  .strictObject({
    /** The cookie's name. */
    name: z
      .string()
      .regex(/^[\w.-]+$/, "expected letters, digits, '_', '.' and '-'")
      .default('waypost'),
    /** Milliseconds that a session lasts after its last change. */
    maxAge: z
      .int()
      .min(1)
      .default(30 * DAY),
    sameSite: z.enum(['lax', 'strict', 'none']).default('lax'),
    /** Whether the cookie is for HTTPS only. Default: whether the request came by HTTPS. */
    secure: z.boolean().optional(),
    /** Shares the cookie with this domain's subdomains. */
    domain: z
      .string()
      .regex(
        /^\.?[a-z\d]+(-+[a-z\d]+)*(\.[a-z\d]+(-+[a-z\d]+)*)*$/i,
        "expected a domain such as 'example.com'",
      )
      .optional(),
  })
  .refine(({ sameSite, secure }) => sameSite !== 'none' || secure !== false, {
    path: ['secure'],
    error: "browsers drop a cookie with sameSite 'none' unless it is secure",
  })

// As browsers send it. Written any other way, it would never match.
const isOrigin = (text: string): boolean => {
  if (!URL.canParse(text)) return false
  const { protocol, host } = new URL(text)
  return text === `${protocol}//${host}` && host !== '' && !host.includes('*')
}
const ORIGIN = "expected an origin such as 'https://example.com', with no path, wildcard or final slash"

export const csrfSchema = z.strictObject({
  /** Other origins whose pages may send this app forms and other writes. */
  trustedOrigins: z.array(z.string().refine(isOrigin, ORIGIN)).default([]),
  /** Paths that take writes from any site. As in the map, they may have `:param` and a final `*rest`. */
  except: z
    .array(
      z
        .string()
        .regex(/^(\/[^/*]+)*(\/(\*\w*)?)?$/, "expected a path such as '/hooks/:name' or '/auth/*rest'")
        .startsWith('/'),
    )
    .default([]),
})

export const corsSchema = z
  .custom<CorsOptions>(isPlainObject, "expected the cors package's options")
  .refine(
    ({ origin }) =>
      origin === '*' || [origin].flat().every((one) => typeof one !== 'string' || isOrigin(one)),
    { path: ['origin'], error: ORIGIN },
  )
  .refine(({ origin = '*', credentials }) => !credentials || (origin !== '*' && origin !== true), {
    path: ['origin'],
    error: "with credentials it must name the origins, or any site could read your users' data",
  })
