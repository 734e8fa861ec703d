import { join, resolve } from 'node:path'
import type { z } from 'zod'
import { findModule, importDefault } from '../support/app-modules.js'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { suggest } from '../support/suggest.js'
import { configSchema, type Config, type Settings } from './config.js'
import { loadEnvFile } from './env-file.js'

export interface AppOptions extends Config {
  /** The folder that holds `app/`. Default: the working directory. */
  root?: string
}

const VARIABLES: Record<string, [setting: keyof Config, parse?: (text: string) => unknown]> = {
  NODE_ENV: ['environment'],
  PORT: ['port', (text) => (/^\d+$/.test(text.trim()) ? Number(text) : text)],
  HOST: ['host'],
  DATABASE_URL: ['database'],
  SECRET_KEY: ['secretKey'],
  PREVIOUS_SECRET_KEYS: ['previousSecretKeys', (text) => text.split(',').map((key) => key.trim())],
}

// Not `cors` or `securityHeaders`: a half of one policy and a half of another could allow what neither does.
const GROUPS = ['limits', 'live', 'session', 'csrf', 'viewer', 'log'] as const

/** Options win over the environment, the environment over `.env`, and that over `app/config.ts`. */
export async function loadConfig({ root: folder = '.', ...options }: AppOptions = {}): Promise<Settings> {
  const root = resolve(folder)
  loadEnvFile(join(root, '.env'))
  const file = findModule(join(root, 'app'), 'config')
  const sources = [
    file ? checked(await importDefault(file), 'The config', file) : {},
    fromEnvironment(),
    checked(options, 'createApp()'),
  ]
  const merged = sources.reduce(overlay, { environment: 'development' })
  const config = configSchema.parse(checked(merged, 'The config, with the options of createApp(),', file))
  const production = config.environment !== 'development' && config.environment !== 'test'
  const host = config.host ?? (production ? undefined : '127.0.0.1')
  const database = config.database ?? (config.environment === 'test' ? 'memory:' : 'sqlite:storage/app.db')
  return { ...config, host, database, root, production }
}

/** A later source changes only the members of a group that it names. */
function overlay(earlier: Config, later: Config): Config {
  const groups = GROUPS.filter((name) => isPlainObject(earlier[name]) && isPlainObject(later[name]))
  const merged = groups.map((name) => [
    name,
    { ...(earlier[name] as object), ...defined(later[name] as object) },
  ])
  return { ...earlier, ...later, ...Object.fromEntries(merged) }
}

function defined(settings: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined))
}

function fromEnvironment(): Config {
  const settings = Object.entries(VARIABLES).map(([name, [setting, parse]]) => {
    const text = process.env[name]
    return text ? checked({ [setting]: parse ? parse(text) : text }, `The environment variable ${name}`) : {}
  })
  return Object.assign({}, ...settings)
}

/** Each source is checked by itself, so that an error can name the one to mend. */
function checked(settings: unknown, source: string, file?: string): Config {
  const place = file ? { file } : undefined
  if (!isPlainObject(settings)) {
    throw new WaypostError(
      'CONFIG_INVALID',
      `${source} must be an object: export default defineConfig({ ... }).`,
      { place },
    )
  }
  const given = defined(settings)
  const { error } = configSchema.partial().safeParse(given)
  if (!error) return given
  throw new WaypostError(
    'CONFIG_INVALID',
    `${source} ${error.issues.map((issue) => explain(issue)).join(' It also ')}`,
    { place },
  )
}

function explain(issue: z.core.$ZodIssue, outer: PropertyKey[] = []): string {
  const path = [...outer, ...issue.path]
  if (issue.code === 'invalid_union') {
    // The branch of the right type, if there is one, knows what is really wrong.
    const close = issue.errors
      .flat()
      .find(({ code, path }) => path.length > 0 || !['invalid_type', 'invalid_value'].includes(code))
    if (close) return explain(close, path)
    const choices = issue.errors
      .flat()
      .map(({ message }) => message.replace(/^.*expected |, received.*$/g, ''))
    return `has a wrong '${path.join('.')}': expected ${choices.join(' or ')}.`
  }
  if (issue.code !== 'unrecognized_keys')
    return `has a wrong '${path.join('.')}': ${issue.message.replace('Invalid input: ', '')}.`
  const key = issue.keys[0]!
  return `has no setting '${[...path, key].join('.')}'.${path.length === 0 ? suggest(key, Object.keys(configSchema.shape)) : ''}`
}
