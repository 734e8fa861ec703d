import { readFileSync, statSync } from 'node:fs'
import { parse } from 'dotenv'
import { WaypostError } from '../support/errors.js'

/** Adds a file's variables to `process.env`, except those that are set already. */
export function loadEnvFile(file: string): void {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return
  // Not Node's own parseEnv, which on Node 20 loses the variable after a line of spaces or an indented comment.
  const variables = parse(decode(readFileSync(file), file))
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value
}

// PowerShell's `>` writes UTF-16, and Notepad a byte-order mark that would become part of the first name.
function decode(bytes: Buffer, file: string): string {
  const mark = bytes.toString('hex', 0, 2)
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8'
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
    if (!text.includes('\0')) return text
  } catch {
    // Refused below: guessing at a code page could quietly change a secret.
  }
  throw new WaypostError('CONFIG_BAD_ENCODING', 'This file is not UTF-8 text. Save it again as UTF-8.', {
    place: { file },
  })
}
