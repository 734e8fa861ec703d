import type { Request, Response } from 'express'
import { WaypostError } from '../../support/errors.js'
import type { Limits } from '../limits.js'
import { statusOf } from '../problem.js'
import { bodyKindOf, charsetOf, hasBody, isBodyTaken } from './body-kind.js'
import { decoderFor } from './charset.js'
import { discardBody } from './guarded-read.js'
import { parseForm } from './parse-form.js'
import { parseJson } from './parse-json.js'
import { readBytes } from './read-bytes.js'
import { readMultipart } from './read-multipart.js'
import { unsupported } from './refusals.js'
import { UploadFolder } from './upload-folder.js'
import type { Upload } from './upload.js'

export interface BodyOptions {
  limits: Limits
  /** Where uploads wait while their request runs. */
  uploadDirectory: string
}

/** The body of one request: read at most once, whether for its fields or for its bytes. */
export class RequestBody {
  #bytes: Promise<Buffer> | undefined
  #folder: UploadFolder | undefined

  constructor(
    private readonly request: Request,
    private readonly response: Response,
    private readonly options: BodyOptions,
  ) {}

  get files(): readonly Upload[] {
    return this.#folder?.files ?? []
  }

  /** Reads a JSON or form body into `request.body`. */
  async parse(): Promise<void> {
    try {
      this.request.body = await this.#fields()
    } catch (error) {
      this.#refuse(error)
    }
  }

  async bytes(): Promise<Buffer> {
    const { request, response, options } = this
    if (this.#bytes) return this.#bytes
    if (Buffer.isBuffer(request.body)) return request.body
    if (!hasBody(request)) return Buffer.alloc(0)
    if (isBodyTaken(request)) {
      const detail =
        "The body's bytes are gone: it was a multipart form, or other middleware read it. Give the Route `static parseBody = false`, and keep other parsers off its path."
      throw new WaypostError('REQUEST_BODY_GONE', detail)
    }
    return (this.#bytes = readBytes(request, response, options.limits).catch((error) => this.#refuse(error)))
  }

  /** Deletes the uploads that were not kept. */
  async dispose(): Promise<void> {
    await this.#folder?.remove()
  }

  #refuse(error: unknown): never {
    // A client that has stalled is not about to send the rest.
    if (statusOf(error) === 408) this.response.shouldKeepAlive = false
    else discardBody(this.request, this.response)
    throw error
  }

  async #fields(): Promise<object> {
    const { request, response } = this
    const { limits, uploadDirectory } = this.options
    const kind = bodyKindOf(request)
    if (kind === 'multipart')
      return readMultipart(request, limits, (this.#folder = new UploadFolder(uploadDirectory)))

    const charset = charsetOf(request)
    const decode = decoderFor(charset, 'body')
    // A form is split at single bytes.
    if (kind === 'urlencoded' && decode(Buffer.from('&=')) !== '&=')
      throw unsupported(`charset '${charset}'`, 'UTF-8')
    const bytes = await (this.#bytes = readBytes(request, response, limits))
    return kind === 'json'
      ? parseJson(decode(bytes), limits)
      : parseForm(bytes.toString('latin1'), limits, 'body', decode)
  }
}
