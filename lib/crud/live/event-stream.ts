import type { Response } from 'express'
import { eventOf } from './snapshot.js'
import type { LiveSettings } from './settings.js'

const HEARTBEAT = Buffer.from(':\n\n')

/** A response of server-sent events. While its reader lags, nothing more is queued for it. */
export class EventStream {
  /** The reader has yet to take what it was sent. */
  blocked = false
  #beatsBlocked = 0

  constructor(
    private readonly response: Response,
    { heartbeatTime, streamTime }: LiveSettings,
    onDrain: () => void,
  ) {
    response.setHeader('Content-Type', 'text/event-stream; charset=utf-8')
    // The last of each keeps compression middleware and nginx from holding events back.
    response.setHeader('Cache-Control', 'private, no-store, no-transform')
    response.setHeader('X-Accel-Buffering', 'no')
    const heartbeat = setInterval(() => this.#beat(), heartbeatTime).unref()
    // Spread out, so that those who came together after a deploy do not go on doing so.
    const lifetime = setTimeout(() => this.end(), streamTime * (0.8 + Math.random() / 5)).unref()
    response.on('error', () => response.destroy())
    response.on('drain', () => {
      this.blocked = false
      this.#beatsBlocked = 0
      onDrain()
    })
    response.on('close', () => {
      clearInterval(heartbeat)
      clearTimeout(lifetime)
    })
    this.write(eventOf('open', { heartbeat: heartbeatTime }))
  }

  write(event: Buffer): void {
    const { response } = this
    if (response.writableEnded || response.destroyed) return
    this.blocked = !response.write(event)
  }

  end(): void {
    if (!this.response.writableEnded) this.response.end()
  }

  #beat(): void {
    if (!this.blocked && !this.response.writableEnded) return this.write(HEARTBEAT)
    if (++this.#beatsBlocked > 2) this.response.destroy()
  }
}
