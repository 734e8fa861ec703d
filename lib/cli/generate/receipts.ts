import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { FileChange } from '../files/write-all.js'
import type { Edit } from './edits.js'

/** What one generator did, which is all that `destroy` may take back. */
export interface Receipt {
  /** The digest of each file that it wrote. */
  files: Record<string, string>
  edits: Edit[]
  /** For each file that it edited: the text before, and the digest after. */
  edited: Record<string, { before: string; after: string }>
}

/** Git may change a file's line endings, which is no edit of the user's. */
export function digestOf(text: string): string {
  return createHash('sha256').update(text.replaceAll('\r\n', '\n')).digest('base64url')
}

/** Where one receipt is kept. It is only an aid: without it, `destroy` works out the recipe again. */
export class ReceiptFile {
  readonly #file: string

  constructor(root: string, generator: string, name: string) {
    this.#file = join(
      root,
      '.waypost/generated',
      `${[generator, ...name.split('/')].filter(Boolean).join('.')}.json`,
    )
  }

  read(): Receipt | undefined {
    try {
      const receipt = JSON.parse(this.#text() ?? '') as Receipt
      return receipt.files && receipt.edited && Array.isArray(receipt.edits) ? receipt : undefined
    } catch {
      return undefined
    }
  }

  /** The change that stores a receipt. `undefined` removes it. */
  change(receipt: Receipt | undefined): FileChange {
    const after = receipt && `${JSON.stringify(receipt, null, 2)}\n`
    return { file: this.#file, before: this.#text(), after }
  }

  #text(): string | undefined {
    return existsSync(this.#file) ? readFileSync(this.#file, 'utf8') : undefined
  }
}
