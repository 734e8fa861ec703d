import { isAscii, isUtf8 } from 'node:buffer'
import iconv from 'iconv-lite'
import { quote, type Reading } from '../reading.js'
import { blocksOf } from './blocks.js'
import { countLineEnds } from './lines.js'
import { findForeign } from './western.js'

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const

const OTHER_FILES = [
  ['504b0304', 'a workbook or a zip archive. Save it as CSV, or unpack it'],
  ['d0cf11e0', 'an Excel workbook. Save it as CSV'],
  ['1f8b', 'compressed with gzip. Unpack it'],
  ['53514c69746520666f726d6174', 'a SQLite database. Copy it with copyDatabase, or export from it'],
] as const

/** The text of the bytes. A byte that the encoding has no character for is an error, never a substitute. */
export async function* decode(chunks: AsyncIterable<Uint8Array>, reading: Reading): AsyncGenerator<string> {
  let decoder: Decoder | undefined
  for await (const block of blocksOf(chunks)) {
    if (decoder) yield decoder.write(block)
    else
      yield (decoder = new Decoder(encodingOf(block, reading), reading)).write(block).replace(/^\ufeff/, '')
  }
  if (decoder) yield decoder.end()
}

/** The encoding that the file marks or the caller named. */
function encodingOf(start: Buffer, reading: Reading): string | undefined {
  const hex = start.toString('hex', 0, 16)
  const other = OTHER_FILES.find(([magic]) => hex.startsWith(magic))
  if (other) throw reading.error('IMPORT_NOT_TEXT', undefined, `The file is ${other[1]}.`)
  const marked = BYTE_ORDER_MARKS.find(([mark]) => hex.startsWith(mark))?.[1]
  const { encoding } = reading.options
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    const detail = `There is no encoding ${quote(encoding)}. Name one like 'utf-8', 'windows-1250' or 'shift_jis'.`
    throw reading.error('DATABASE_INVALID_ARGUMENT', undefined, detail)
  }
  if (marked ?? encoding) return marked ?? encoding
  if (/^(?!00)..00(?!00)..00/.test(hex)) return 'utf-16le'
  return /^00(?!00)..00(?!00)../.test(hex) ? 'utf-16be' : undefined
}

/** True of UTF-8 with a stray byte, whose error should point at that byte. */
function isMostlyUtf8(block: Buffer): boolean {
  if (isUtf8(block)) return true
  const wide = block.toString().match(/\P{ASCII}/gu)!
  return wide.filter((character) => character === '\ufffd').length * 2 <= wide.length
}

class Decoder {
  #line = 1
  #bytes = 0
  #encoding: string | undefined
  #stream: ReturnType<typeof iconv.getDecoder> | undefined
  #assumed = false
  #warned = false

  constructor(
    encoding: string | undefined,
    readonly reading: Reading,
  ) {
    this.#encoding = encoding?.toLowerCase()
    if (encoding && !/^utf-?8$/i.test(encoding)) this.#stream = iconv.getDecoder(encoding as iconv.Encoding)
  }

  write(block: Buffer): string {
    this.#bytes += block.length
    // ASCII reads the same either way, so the choice waits for the first byte that is not.
    if (!this.#encoding && !isAscii(block)) {
      this.#assumed = !isMostlyUtf8(block)
      this.#encoding = this.#assumed ? 'windows-1252' : 'utf-8'
    }
    if (this.#stream) return this.#pass(this.#stream.write(block))
    return this.#pass(this.#assumed ? this.#western(block) : this.#utf8(block))
  }

  end(): string {
    if (/^utf-?(16|32)/.test(this.#encoding ?? '') && this.#bytes % 2) {
      throw this.reading.error(
        'IMPORT_BAD_ENCODING',
        this.#line,
        'The file ends inside a character. Save it again.',
      )
    }
    return this.#pass(this.#stream?.end() ?? '')
  }

  #utf8(block: Buffer): string {
    const text = block.toString()
    if (isUtf8(block)) return text
    const again = Buffer.from(text)
    const firstBad = block.findIndex((byte, index) => byte !== again[index])
    const before = block.toString('utf8', 0, firstBad < 0 ? block.length : firstBad)
    throw this.#refuse(text, before.length, 'is not UTF-8, though the file is read as such')
  }

  #western(block: Buffer): string {
    const text = iconv.decode(block, 'windows-1252')
    const foreign = findForeign(text)
    if (foreign >= 0) throw this.#refuse(text, foreign, 'is neither UTF-8 nor Western text in Windows-1252')
    if (!this.#warned) {
      this.#warned = true
      const { line, excerpt } = this.#locate(text, text.search(/\P{ASCII}/u))
      const advice = "If that is not how it should read, import it again with another 'encoding'."
      this.reading.warn(line, `The file is not UTF-8, so it was read as Windows-1252: ${excerpt}. ${advice}`)
    }
    return text
  }

  #pass(text: string): string {
    if (this.#stream && !this.#encoding?.startsWith('utf') && text.includes('\ufffd')) {
      throw this.#refuse(text, text.indexOf('\ufffd'), `is not ${this.#encoding}`)
    }
    if (text.includes('\0')) {
      const { line } = this.#locate(text, text.indexOf('\0'))
      const detail =
        "The file has a zero byte, so it is not text. If it is UTF-16, pass encoding: 'utf-16le'."
      throw this.reading.error('IMPORT_NOT_TEXT', line, detail)
    }
    this.#line += countLineEnds(text)
    return text
  }

  #refuse(text: string, index: number, problem: string): Error {
    const { line, excerpt } = this.#locate(text, index)
    const fix =
      "Save the file as UTF-8, or name its code page, such as encoding: 'windows-1252' or 'shift_jis'."
    return this.reading.error('IMPORT_BAD_ENCODING', line, `${excerpt} ${problem}. ${fix}`)
  }

  #locate(text: string, index: number): { line: number; excerpt: string } {
    const before = text.slice(0, index)
    const excerpt =
      before.slice(-15).replace(/^.*[\r\n]/s, '') + text.slice(index, index + 15).replace(/[\r\n].*/s, '')
    return { line: this.#line + countLineEnds(before), excerpt: quote(excerpt) }
  }
}
