import { WaypostError } from '../support/errors.js'

const DEFAULT_TIMEOUT = 10_000

export function invalidUrl(detail: string): WaypostError {
  return new WaypostError('STORE_URL_INVALID', detail)
}

export function integerOption(options: URLSearchParams, name: string, most: number): number | undefined {
  const text = options.get(name)
  if (text === null) return undefined
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text)
  throw invalidUrl(`'${name}' in the database URL must be a whole number from 1 to ${most}, not '${text}'.`)
}

export function choiceOption<T extends string>(
  options: URLSearchParams,
  name: string,
  choices: readonly T[],
): T {
  const text = options.get(name) ?? choices[0]!
  const choice = choices.find((known) => known === text.toLowerCase())
  if (choice) return choice
  throw invalidUrl(`'${name}' in the database URL must be one of ${choices.join(', ')}, not '${text}'.`)
}

export function timeoutOption(options: URLSearchParams): number {
  return integerOption(options, 'timeout', 2 ** 31 - 1) ?? DEFAULT_TIMEOUT
}
