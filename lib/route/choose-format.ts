import type { Request, Response } from 'express'
import { negotiate, varyOnAccept } from '../http/negotiation.js'
import { FORMATS, type Format } from '../routing/route-record.js'
import { WaypostError } from '../support/errors.js'
import type { Endpoint } from './endpoints.js'

/** The format to answer in: the suffix's, else the client's favourite. Throws 406 if the route excludes it. */
export function chooseFormat(
  { record, source }: Endpoint,
  suffix: Format | undefined,
  request: Request,
  response: Response,
): Format {
  // Only a Route has data to give as JSON. For the rest, the format is just that of their errors.
  const hasData = source === 'file' || source === 'default'
  const offered: readonly Format[] = source === 'view' ? ['html'] : record.formats
  if (!suffix) varyOnAccept(response)
  const format = suffix
    ? offered.find((name) => name === suffix)
    : negotiate(request, hasData ? offered : FORMATS)
  if (format) return format
  const detail = `This address answers only as ${offered.join(' or ').toUpperCase()}. Change the Accept header or the URL's suffix.`
  throw new WaypostError('REQUEST_NOT_ACCEPTABLE', detail, { status: 406 })
}
