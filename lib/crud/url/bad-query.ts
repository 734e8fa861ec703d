import { WaypostError } from '../../support/errors.js'

/** The most that one URL may ask for. */
export const URL_LIMITS = { conditions: 20, listValues: 100, sortKeys: 5, searchLength: 200 } as const

export function badQuery(detail: string): WaypostError {
  return new WaypostError('CRUD_BAD_QUERY', detail, { status: 400 })
}

/** A part of the URL, cut short enough to be repeated in a message. */
export function quoted(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}…` : text}'`
}
