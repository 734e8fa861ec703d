import type { RequestHandler } from 'express'
import type { HelmetOptions } from 'helmet'
import type { DestinationStream } from 'pino'
import { z } from 'zod'
import { DEFAULT_LIVE } from '../crud/live/settings.js'
import { DEFAULT_TIME_LIMIT } from '../http/express-host.js'
import { viewerSettings } from '../inspect/viewer/options.js'
import { isPlainObject } from '../support/plain-object.js'
import { corsSchema, csrfSchema, limitsSchema, sessionSchema } from './request-settings.js'

const milliseconds = z
  .int()
  .min(0)
  .max(2 ** 31 - 1)
const offOr = <Schema extends z.ZodType>(schema: Schema) => z.union([z.literal(false), schema])

/** Every setting, with its default. Those that depend on the environment are filled in by `loadConfig`. */
export const configSchema = z.strictObject({
  /** `development`, `test`, or anything else for production behaviour. Default: `NODE_ENV`, else `development`. */
  environment: z.string().min(1),
  port: z.int().min(0).max(65535).default(3000),
  /** Default: loopback, but every interface in production. */
  host: z.string().min(1).optional(),
  /** A database URL. Default: `sqlite:storage/app.db`, but `memory:` under test. */
  database: z.string().min(1).optional(),
  /** Whether pending migrations run when the app starts. */
  migrate: z.boolean().default(true),
  /** `false` silences the app. */
  log: z
    .union([
      z.boolean(),
      z.strictObject({
        level: z.enum(['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent']).optional(),
        /** Whether each request gets a line, and an `X-Request-Id`. */
        requests: z.boolean().optional(),
        /** Where the JSON lines go, if not to standard output. */
        destination: z
          .custom<DestinationStream>(
            (value) => typeof (value as DestinationStream)?.write === 'function',
            'expected a writable stream',
          )
          .optional(),
      }),
    ])
    .optional(),
  /** Options for helmet, or `false` for no security headers. */
  securityHeaders: offOr(z.custom<HelmetOptions>(isPlainObject, "expected helmet's options")).default({}),
  /** The path of the health check, or `false` for none. */
  health: offOr(z.string().startsWith('/')).default('/health'),
  /** Milliseconds that a request may wait for its hooks. 0 is no limit. */
  timeLimit: milliseconds.default(DEFAULT_TIME_LIMIT),
  /** Milliseconds that `close()` gives open requests. */
  closeTimeLimit: milliseconds.default(10_000),
  /** Whether pages and JSON get an ETag, and a 304 when it matches. */
  etag: z.boolean().default(false),
  /** Express' `trust proxy`: how many proxies stand in front, or their addresses. */
  trustProxy: z.union([z.boolean(), z.int().min(0), z.string(), z.array(z.string())]).default(false),
  /** How much a request may send, and how slowly. */
  limits: limitsSchema.prefault({}),
  /** How often live queries are checked, and how many there may be. */
  live: z
    .strictObject({
      heartbeatTime: milliseconds.min(1).default(DEFAULT_LIVE.heartbeatTime),
      checkTime: milliseconds.min(1).default(DEFAULT_LIVE.checkTime),
      trustTime: milliseconds.default(DEFAULT_LIVE.trustTime),
      streamTime: milliseconds.min(1).default(DEFAULT_LIVE.streamTime),
      subscriptions: z.int().min(1).default(DEFAULT_LIVE.subscriptions),
      perClient: z.int().min(1).default(DEFAULT_LIVE.perClient),
    })
    .prefault({}),
  /** Where uploads wait while their request runs, from the root. Default: the system's temporary folder. */
  uploadDirectory: z.string().min(1).optional(),
  /** Encrypts sessions: 32 random characters or more. Production needs it. Default: `SECRET_KEY`. */
  secretKey: z.string().optional(),
  /** Keys that still decrypt, after a change of key. Default: `PREVIOUS_SECRET_KEYS`, with commas between. */
  previousSecretKeys: z.array(z.string()).default([]),
  /** The session's cookie. */
  session: sessionSchema.prefault({}),
  /** Refuses writes that pages of other sites send. `false` turns that off. */
  csrf: offOr(csrfSchema).prefault({}),
  /** Options for the cors package, to let pages of other origins read responses. */
  cors: offOr(corsSchema).default(false),
  /** The route viewer at `/_routes` and the error pages, which only development has. `false` turns both off. */
  viewer: offOr(viewerSettings).prefault({}),
  /** Express middleware for every request, static files and unknown URLs included. */
  use: z
    .array(z.custom<RequestHandler>((value) => typeof value === 'function', 'expected Express middleware'))
    .default([]),
})

/** The settings of `app/config.ts`, and of `createApp`. */
export type Config = Partial<z.input<typeof configSchema>>

/** The settings in force. */
export type Settings = z.output<typeof configSchema> & {
  /** The folder that holds `app/`. */
  root: string
  database: string
  /** Any environment but `development` and `test`, so that `staging` is as safe as `production`. */
  production: boolean
}

/** Types the default export of `app/config.ts`. */
export function defineConfig(config: Config): Config {
  return config
}
