import { randomBytes } from 'node:crypto'
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Logger } from 'pino'
import { WaypostError } from '../support/errors.js'
import type { Settings } from './config.js'

const SHORTEST = 32
const HOW = `Make one with: node -p "crypto.randomBytes(32).toString('hex')"`

let processKey: string | undefined

/** Refuses a key that could be guessed, and production without one. */
export function checkSecretKeys({ secretKey, previousSecretKeys, production, environment }: Settings): void {
  if (secretKey === undefined && production) {
    const detail = `The environment '${environment}' needs SECRET_KEY, which encrypts sessions. Set it in the environment or in .env, the same for every process. ${HOW}`
    throw new WaypostError('SECRET_KEY_MISSING', detail)
  }
  const weak = [secretKey, ...previousSecretKeys].findIndex(
    (key) => key !== undefined && key.length < SHORTEST,
  )
  if (weak === -1) return
  const name = weak === 0 ? 'SECRET_KEY' : 'Each of PREVIOUS_SECRET_KEYS'
  throw new WaypostError(
    'SECRET_KEY_WEAK',
    `${name} must have at least ${SHORTEST} random characters. ${HOW}`,
  )
}

/** A copy whose secrets can be read by name, but are left out when it is printed, logged or sent as JSON. */
export function withSecretsUnlisted(settings: Settings): Settings {
  const hasPassword = /\/\/.*:.*@|password=/.test(settings.database)
  const secrets = ['secretKey', 'previousSecretKeys', ...(hasPassword ? ['database'] : [])]
  const unlisted = Object.fromEntries(secrets.map((name) => [name, { enumerable: false }]))
  return Object.defineProperties({ ...settings }, unlisted)
}

/** The key to encrypt with, then those that still decrypt. */
export function secretKeys(settings: Settings, log: Logger): string[] {
  return [settings.secretKey ?? standInKey(settings, log), ...settings.previousSecretKeys]
}

function standInKey({ environment, root }: Settings, log: Logger): string {
  processKey ??= randomBytes(32).toString('hex')
  if (environment === 'test') return processKey
  const file = join(root, 'storage', 'development.key')
  try {
    if (!existsSync(file)) createOnce(file, randomBytes(32).toString('hex'))
    const key = readFileSync(file, 'utf8').trim()
    if (key.length >= SHORTEST) return key
    throw new Error('It holds no key. Delete it, and a new one is made.')
  } catch (err) {
    log.warn(
      { code: 'SECRET_KEY_NOT_KEPT', err },
      `Sessions will end with this process, as ${file} cannot be used`,
    )
    return processKey
  }
}

// Linked into place whole, so that processes which start together all read the same key.
function createOnce(file: string, text: string): void {
  const draft = `${file}.${process.pid}`
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(draft, `${text}\n`, { mode: 0o600 })
  try {
    linkSync(draft, file)
  } catch {
    // Another process was first, or this file system has no links.
    if (!existsSync(file)) writeFileSync(file, `${text}\n`, { mode: 0o600 })
  } finally {
    rmSync(draft)
  }
}
