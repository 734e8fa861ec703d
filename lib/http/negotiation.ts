import type { Request, Response } from 'express'
import type { Format } from '../routing/route-record.js'

const MEDIA_TYPES: Record<Format, string[]> = {
  html: ['text/html'],
  json: ['application/json', 'application/problem+json'],
}

/** Which formats an `Accept` header takes, best first, and whether it is indifferent between them. */
interface Preference {
  accepted: Format[]
  indifferent: boolean
}

// Clients send few distinct headers, and parsing one costs more than the rest of a simple request.
const preferences = new Map<string, Preference>()
const MOST_PREFERENCES = 200

/**
 * The offered format that the client likes best. If it accepts neither HTML nor JSON it gets the first, since
 * a Route may answer with a type of its own. `undefined` means that it wants just the one that is not offered.
 */
export function negotiate(request: Request, offered: readonly Format[]): Format | undefined {
  const header = request.headers.accept
  if (header === undefined || header === '*/*') return offered[0]
  const { accepted, indifferent } = preferences.get(header) ?? learn(request, header)
  return indifferent ? offered[0] : accepted.find((format) => offered.includes(format))
}

export function varyOnAccept(response: Response): void {
  if (response.hasHeader('vary')) response.vary('Accept')
  else response.setHeader('vary', 'Accept')
}

function learn(request: Request, header: string): Preference {
  const { html, json } = MEDIA_TYPES
  const accepted = (['html', 'json'] as const).filter((format) => request.accepts(MEDIA_TYPES[format]))
  const best = request.accepts([...html, ...json])
  if (accepted.length === 2 && best !== html[0]) accepted.reverse()
  const preference = { accepted, indifferent: !best || best !== request.accepts([...json, ...html]) }
  if (preferences.size >= MOST_PREFERENCES) preferences.clear()
  preferences.set(header, preference)
  return preference
}
