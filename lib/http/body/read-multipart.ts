import busboy, { type Busboy } from 'busboy'
import type { Request } from 'express'
import { messageOf } from '../../support/errors.js'
import type { Limits } from '../limits.js'
import { charsetOf } from './body-kind.js'
import { decoderFor } from './charset.js'
import { guardedRead } from './guarded-read.js'
import { parseForm, type Fields } from './parse-form.js'
import { malformed, tooLarge, tooMany, unsupported } from './refusals.js'
import type { UploadFolder } from './upload-folder.js'

const decodeUtf8 = decoderFor('utf-8', 'body')

/** Streams the files into `folder`, and gives the text fields, nested by the rules of any other form. */
export async function readMultipart(request: Request, limits: Limits, folder: UploadFolder): Promise<Fields> {
  const parser = createParser(request, limits)
  try {
    const fields = await guardedRead(request, limits, 'upload', () =>
      collect(request.pipe(parser), limits, folder),
    )
    await folder.written()
    return parseForm(fields.toString(), limits, 'body', decodeUtf8)
  } catch (error) {
    request.unpipe(parser)
    // Ends the file that is being written. The parser answers with an error of its own, which adds nothing.
    parser.on('error', ignore).destroy()
    throw error
  }
}

function createParser(request: Request, limits: Limits): Busboy {
  const encoding = request.headers['content-encoding'] ?? 'identity'
  if (encoding.toLowerCase() !== 'identity')
    throw unsupported(`encoding '${encoding}'`, 'a multipart body as it is')
  const charset = charsetOf(request)
  decoderFor(charset, 'body')
  try {
    return busboy({
      headers: request.headers,
      defCharset: charset,
      defParamCharset: 'utf8',
      // busboy reports a limit when it is reached, not when it is passed.
      limits: { fieldSize: limits.body + 1, parts: limits.fields + limits.files + 1 },
    })
  } catch (cause) {
    throw malformed('body', `is not a multipart form: ${messageOf(cause)}`, cause)
  }
}

function collect(parser: Busboy, limits: Limits, folder: UploadFolder): Promise<URLSearchParams> {
  const fields = new URLSearchParams()
  let textSize = 0
  let files = 0
  const countFile = (): void => {
    if (++files > limits.files) throw tooMany('body', limits, 'files')
  }

  return new Promise((resolve, reject) => {
    parser.on('field', (name: string | undefined = '', value: string | undefined, { valueTruncated }) => {
      if (value === undefined) return reject(unsupported(`charset of the field '${name}'`, 'UTF-8'))
      textSize += Buffer.byteLength(name) + Buffer.byteLength(value)
      if (valueTruncated || textSize > limits.body) return reject(tooLarge(limits, 'body'))
      if (fields.size >= limits.fields) return reject(tooMany('body', limits, 'fields'))
      fields.append(unquote(name), value)
    })
    parser.on('file', (field: string | undefined = '', stream, { filename = '', mimeType }) => {
      // A part may break while it waits for its turn to be written. The parser reports that too.
      stream.on('error', ignore)
      const part = {
        field: unquote(field),
        name: unquote(filename).replace(/\p{Cc}/gu, ''),
        type: mimeType,
        stream,
      }
      folder.add(part, countFile).catch(reject)
    })
    parser.on('partsLimit', () => reject(tooMany('body', limits, 'fields')))
    parser.on('error', (cause) =>
      reject(malformed('body', `is not a whole multipart form: ${messageOf(cause)}`, cause)),
    )
    parser.on('finish', () => resolve(fields))
  })
}

// How browsers write a quotation mark in a field's or a file's name.
function unquote(name: string): string {
  return name.replaceAll('%22', '"')
}

function ignore(): void {}
