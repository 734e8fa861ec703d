import { isDoc, type Doc, type Value } from '../../../query/values.js'
import type { TransferFormat } from '../options.js'
import { quote, type Entry, type Reading } from '../reading.js'
import { wholeText, type Peeked } from '../text/peek.js'
import { parseJson } from './parse.js'
import { Scanner } from './scanner.js'
import { tidier } from './tidy.js'

/** The documents of a JSON array, of JSON Lines, or of an object keyed by id. */
export async function* readJson(
  text: Peeked,
  reading: Reading,
  format?: TransferFormat,
): AsyncGenerator<Entry> {
  const scanner = new Scanner(wholeText(text), reading)
  const tidy = tidier(reading)
  let entries: AsyncIterable<Entry>
  if (format === 'keyed') entries = readKeyed(scanner)
  else if ((await scanner.peek()) === '[') entries = readArray(scanner)
  else if (format !== 'jsonl' && (await startsKeyed(text.head, reading))) entries = readKeyed(scanner)
  else entries = readSequence(scanner, format)
  for await (const entry of entries) yield tidy(entry)
  if (await scanner.peek()) throw unexpected(scanner, 'the end of the file')
}

async function* readArray(scanner: Scanner): AsyncGenerator<Entry> {
  await scanner.take('[')
  while (!(await scanner.take(']'))) {
    yield await readDocument(scanner)
    await endItem(scanner, ']')
  }
}

async function* readKeyed(scanner: Scanner): AsyncGenerator<Entry> {
  if (!(await scanner.take('{'))) throw unexpected(scanner, "'{'")
  while (!(await scanner.take('}'))) {
    const { key, entry } = await readMember(scanner)
    const own = ownId(entry.doc, scanner.reading, key)
    const { primaryKey, fields } = scanner.reading.shape
    if (own === undefined) {
      const isInteger = fields.get(primaryKey)?.type === 'integer' && /^(0|-?[1-9]\d{0,14})$/.test(key)
      entry.doc = { [primaryKey]: isInteger ? Number(key) : key, ...entry.doc }
    } else if (!isSameId(own, key)) {
      const detail = `The document under ${quote(key)} has the id ${quote(JSON.stringify(own))}. Make the two agree.`
      throw scanner.reading.error('IMPORT_ID_MISMATCH', entry.line, detail)
    }
    yield entry
    await endItem(scanner, '}')
  }
}

async function* readSequence(scanner: Scanner, format?: TransferFormat): AsyncGenerator<Entry> {
  const { reading } = scanner
  for (let first = true; await scanner.peek(); first = false) {
    const entry = await readDocument(scanner)
    if (first && format !== 'jsonl' && !(await scanner.peek())) {
      if (Object.keys(entry.doc).length === 0) return
      if (ownId(entry.doc, reading) === undefined) refuseContainer(entry, reading)
    }
    yield entry
  }
}

/** A file's only object may be one document, or hold many. */
function refuseContainer({ doc, line }: Entry, reading: Reading): void {
  const isList = (value?: Value) => Array.isArray(value) && value.length > 0 && value.every(isDoc)
  const list = Object.keys(doc).find((key) => isList(doc[key]))
  if (list === undefined && !Object.values(doc).every(isDoc)) return
  const many =
    list === undefined
      ? "pass format: 'keyed' if its keys are ids"
      : `save the list under ${quote(list)} alone`
  const detail = `The file is one object that may hold the documents. Either ${many}, or pass format: 'jsonl' if it is one document.`
  throw reading.error('IMPORT_AMBIGUOUS_FORMAT', line, detail)
}

/** Whether the first member of the first object is a document under its own id. */
async function startsKeyed(head: string, reading: Reading): Promise<boolean> {
  const scanner = new Scanner([head].values(), reading)
  if (!(await scanner.take('{'))) return false
  // What fails here is not keyed, or fails again when the file is read.
  const member = await readMember(scanner).catch(() => undefined)
  return member !== undefined && isSameId(ownId(member.entry.doc, reading, member.key), member.key)
}

async function readMember(scanner: Scanner): Promise<{ key: string; entry: Entry }> {
  if ((await scanner.peek()) !== '"') throw unexpected(scanner, 'an id in double quotes')
  const key = parseJson(await scanner.value(), scanner.reading) as string
  if (!(await scanner.take(':'))) throw unexpected(scanner, "':'")
  return { key, entry: await readDocument(scanner) }
}

async function readDocument(scanner: Scanner): Promise<Entry> {
  if ((await scanner.peek()) !== '{') throw unexpected(scanner, "a document, starting with '{',")
  const piece = await scanner.value()
  const doc = parseJson(piece, scanner.reading)
  if (isDoc(doc)) return { doc, line: piece.line }
  const detail = `${quote(piece.text)} is a single value, not a document. Put it in a field.`
  throw scanner.reading.error('IMPORT_INVALID_JSON', piece.line, detail)
}

async function endItem(scanner: Scanner, close: string): Promise<void> {
  if (!(await scanner.take(',')) && (await scanner.peek()) !== close)
    throw unexpected(scanner, `',' or '${close}'`)
}

/** Of a document with both kinds of id, the one that is its key. */
function ownId(doc: Doc, { shape }: Reading, key = ''): Value | undefined {
  return isSameId(doc._id, key) ? doc._id : (doc[shape.primaryKey] ?? doc._id)
}

function isSameId(id: unknown, key: string): boolean {
  return (typeof id === 'string' || typeof id === 'number') && String(id) === key
}

function unexpected(scanner: Scanner, expected: string): Error {
  const found = scanner.upcoming()
  const problem = found
    ? `found ${quote(found)}. Correct or remove it`
    : 'the file ends. It may have been cut off'
  return scanner.reading.error('IMPORT_INVALID_JSON', scanner.line, `Expected ${expected} but ${problem}.`)
}
