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
    // Spread out, so that those who came together after a deploy do not go on doing so. In steps, because Node
    // keeps a list for each length of timer until that time has passed.
    const share = 1 - Math.floor(Math.random() * 21) / 100
    const lifetime = setTimeout(() => this.end(), streamTime * share).unref()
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
