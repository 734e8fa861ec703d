import { open } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { describe } from '../../query/values.js'
import { messageOf, WaypostError } from '../../support/errors.js'
import { checkArgument } from '../options.js'
import type { ImportSource } from './options.js'

/** The bytes to import, and how far they have been read. */
export class Input {
  readonly name: string
  bytes = 0
  totalBytes: number | undefined
  readonly #given: string | AsyncIterable<Uint8Array | string>

  constructor(given: ImportSource) {
    this.#given = given instanceof URL ? fileURLToPath(given) : given
    checkArgument('The source of an import', this.#given, ['a path or a readable stream', isReadable])
    // A stream may fail before it is read. Reading reports that; unheard, it would end the process.
    if (given instanceof Readable) given.on('error', () => {})
    const path = typeof this.#given === 'string' ? this.#given : (given as { path?: unknown }).path
    this.name = typeof path === 'string' ? path : 'input'
  }

  async *chunks(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    // A stream that has stalled would otherwise keep the transaction open.
    const stop = () => this.close()
    signal?.addEventListener('abort', stop)
    try {
      signal?.throwIfAborted()
      const stream = typeof this.#given === 'string' ? await this.#open(this.#given) : this.#given
      let halfPair = ''
      for await (const chunk of stream) {
        let bytes = chunk
        if (typeof chunk === 'string') {
          const text = halfPair + chunk
          halfPair = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
          bytes = Buffer.from(text.slice(0, text.length - halfPair.length))
        }
        if (!ArrayBuffer.isView(bytes))
          throw new TypeError(`it gave ${describe(chunk)} in place of bytes or text`)
        this.bytes += bytes.length
        yield bytes
      }
    } catch (cause) {
      signal?.throwIfAborted()
      const detail = `The source could not be read: ${messageOf(cause)}. Nothing was imported.`
      throw new WaypostError('IMPORT_UNREADABLE', detail, { place: { file: this.name }, cause })
    } finally {
      signal?.removeEventListener('abort', stop)
    }
  }

  /** Lets go of a stream that was not read to its end. */
  close(): void {
    if (this.#given instanceof Readable) this.#given.destroy()
  }

  async #open(path: string): Promise<AsyncIterable<Uint8Array>> {
    const file = await open(path)
    const stats = await file.stat()
    if (stats.isFile()) this.totalBytes = stats.size
    return file.createReadStream()
  }
}

function isReadable(value: unknown): boolean {
  return typeof value === 'string' || Symbol.asyncIterator in Object(value)
}
