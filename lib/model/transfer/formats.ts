import { extname } from 'node:path'
import type { TransferFormat } from './options.js'

const BY_EXTENSION = new Map<string, TransferFormat>([
  ['.json', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.csv', 'csv'],
  ['.tsv', 'csv'],
])

export function formatOfName(name: string): TransferFormat | undefined {
  return BY_EXTENSION.get(extname(name).toLowerCase())
}
