import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { decode } from '../../../query/codec.js'
import type { Doc } from '../../../query/values.js'
import { inChunks } from '../destination.js'
import { writeJson } from '../json/write-json.js'

/** Reads every document before it gives the first, and keeps them in a private temporary file meanwhile. */
export async function* spool(docs: AsyncIterable<Doc>): AsyncGenerator<Doc> {
  const folder = await mkdtemp(join(tmpdir(), 'waypost-export-'))
  try {
    const file = join(folder, 'documents.jsonl')
    await pipeline(inChunks(writeJson(docs, 'jsonl', '')), createWriteStream(file))
    let unfinished = ''
    for await (const chunk of createReadStream(file, 'utf8') as AsyncIterable<string>) {
      const lines = chunk.split('\n')
      lines[0] = unfinished + lines[0]
      unfinished = lines.pop()!
      for (const line of lines) yield decode(line)
    }
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}
