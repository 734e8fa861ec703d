import { resolve } from 'node:path'
import { choiceOption, integerOption, invalidUrl, timeoutOption } from '../url-options.js'

export interface SqliteSettings {
  /** Absent for `sqlite::memory:`. */
  file?: string
  synchronous: 'full' | 'normal' | 'off'
  timeout: number
  readonly: boolean
  maxBytes?: number
}

const OPTIONS = ['synchronous', 'timeout', 'readonly', 'maxBytes']

/** What comes before `?` is a file name as it stands, so spaces, `%` and `C:\` need no escaping. */
export function parseSqliteUrl(url: string, root = '.'): SqliteSettings {
  const [, path = '', query] = /^[^:]*:(?:\/\/)?([^?]*)(?:\?(.*))?$/s.exec(url) ?? []
  if (path === '') throw invalidUrl(`'${url}' names no file. Write it like sqlite:storage/app.db.`)
  const options = new URLSearchParams(query)
  const unknown = [...options.keys()].find((name) => !OPTIONS.includes(name))
  if (unknown !== undefined) {
    throw invalidUrl(`A SQLite URL has no option '${unknown}'. It takes ${OPTIONS.join(', ')}.`)
  }
  return {
    file: path === ':memory:' ? undefined : resolve(root, path),
    synchronous: choiceOption(options, 'synchronous', ['full', 'normal', 'off']),
    timeout: timeoutOption(options),
    readonly: choiceOption(options, 'readonly', ['false', 'true']) === 'true',
    maxBytes: integerOption(options, 'maxBytes', Number.MAX_SAFE_INTEGER),
  }
}
