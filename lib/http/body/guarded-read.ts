import type { Request, Response } from 'express'
import { WaypostError } from '../../support/errors.js'
import type { Limits } from '../limits.js'
import { cutOff, tooLarge } from './refusals.js'

// Closing on a client that is still sending resets the connection, and the answer may be lost with it.
const LINGER = 3000

/** Runs `read`, which consumes the request, and rejects the moment that the body is too large, stalls or is cut off. */
export async function guardedRead<T>(
  request: Request,
  limits: Limits,
  limit: 'body' | 'upload',
  read: () => Promise<T>,
): Promise<T> {
  if (Number(request.headers['content-length']) > limits[limit]) throw tooLarge(limits, limit)
  if (request.destroyed) throw cutOff()

  let fail: (error: Error) => void
  const failure = new Promise<never>((_resolve, reject) => (fail = reject))
  const pause = setTimeout(() => request.complete || fail(stalled(limits)), limits.pauseTime).unref()
  let size = 0
  const onData = (chunk: Buffer): void => {
    pause.refresh()
    size += chunk.length
    if (size > limits[limit]) fail(tooLarge(limits, limit))
  }
  const onClose = (): void => void (request.readableEnded || fail(cutOff()))
  request.on('data', onData).on('close', onClose).resume()
  try {
    return await Promise.race([failure, read()])
  } finally {
    clearTimeout(pause)
    request.off('data', onData).off('close', onClose)
  }
}

/** For a request that is refused before its body has come: throws the rest away for a moment, then hangs up. */
export function discardBody(request: Request, response: Response): void {
  request.unpipe().resume()
  if (request.complete || request.destroyed) return
  const { socket } = request
  const timer = setTimeout(() => socket.destroy(), LINGER).unref()
  const wantsClose = !response.shouldKeepAlive
  response.shouldKeepAlive = true
  request.once('end', () => {
    clearTimeout(timer)
    if (!wantsClose) return
    if (response.writableEnded) socket.end()
    else response.once('finish', () => socket.end())
  })
}

function stalled({ pauseTime }: Limits): WaypostError {
  const detail = `No more of the body came for ${pauseTime} ms. Send it again, or raise limits.pauseTime.`
  return new WaypostError('REQUEST_TOO_SLOW', detail, { status: 408 })
}
