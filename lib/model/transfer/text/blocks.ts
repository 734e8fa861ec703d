const BLOCK_BYTES = 64 * 1024
const LONGEST_TAIL = 256

/**
 * The bytes in blocks of about one size, so that what is detected never depends on how a stream was chunked.
 * No block ends inside a UTF-8 character or a CRLF.
 */
export async function* blocksOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = []
  let length = 0
  for await (const chunk of chunks) {
    held.push(chunk)
    length += chunk.length
    if (length <= BLOCK_BYTES) continue
    let bytes = Buffer.concat(held)
    while (bytes.length > BLOCK_BYTES) {
      const end = cutPoint(bytes)
      yield bytes.subarray(0, end)
      bytes = bytes.subarray(end)
    }
    held = [bytes]
    length = bytes.length
  }
  if (length > 0) yield Buffer.concat(held)
}

function cutPoint(bytes: Buffer): number {
  for (let end = BLOCK_BYTES; end > BLOCK_BYTES - LONGEST_TAIL; end--) {
    const continuesCharacter = (bytes[end]! & 0xc0) === 0x80
    if (!continuesCharacter && bytes[end - 1] !== 0x0d) return end
  }
  return BLOCK_BYTES
}
