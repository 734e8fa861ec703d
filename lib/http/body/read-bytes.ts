import express, { type Request, type Response } from 'express'
import { messageOf } from '../../support/errors.js'
import type { Limits } from '../limits.js'
import { guardedRead } from './guarded-read.js'
import { cutOff, malformed, tooLarge, unsupported } from './refusals.js'

/** The whole body, decompressed. */
export function readBytes(request: Request, response: Response, limits: Limits): Promise<Buffer> {
  const raw = express.raw({ type: () => true, limit: limits.body })
  const earlier: unknown = request.body
  const read = (): Promise<Buffer> =>
    new Promise((resolve, reject) =>
      raw(request, response, (error?: unknown) => {
        const bytes: unknown = request.body
        request.body = earlier
        if (error) reject(explain(error, request, limits))
        else if (Buffer.isBuffer(bytes)) resolve(bytes)
        // body-parser passes over a request whose connection has gone.
        else reject(cutOff())
      }),
    )
  return guardedRead(request, limits, 'body', read)
}

function explain(error: unknown, { headers }: Request, limits: Limits): Error {
  switch ((error as { type?: string }).type) {
    case 'entity.too.large':
      return tooLarge(limits, 'body')
    case 'request.aborted':
      return cutOff()
    case 'encoding.unsupported':
      return unsupported(`encoding '${headers['content-encoding']}'`, 'gzip, deflate, br or none')
    default:
      return malformed('body', `cannot be read: ${messageOf(error)}`, error)
  }
}
