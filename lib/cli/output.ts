import { stripVTControlCharacters } from 'node:util'

type Paint = (text: string) => string

export function hasColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return false
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false'
  return stream.isTTY === true && TERM !== 'dumb'
}

const paint =
  (open: number, close = 39): Paint =>
  (text) =>
    hasColor(process.stdout) ? `\x1b[${open}m${text}\x1b[${close}m` : text

/** Colours, where the terminal has them and `NO_COLOR` is not set. */
export const style = {
  bold: paint(1, 22),
  dim: paint(2, 22),
  red: paint(31),
  green: paint(32),
  yellow: paint(33),
  cyan: paint(36),
}

/** A line of a command's result, on standard output. */
export function print(line = ''): void {
  process.stdout.write(`${line}\n`)
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2))
}

/** A line that is no part of the result, on standard error. */
export function printAside(line = ''): void {
  process.stderr.write(`${hasColor(process.stderr) ? line : stripVTControlCharacters(line)}\n`)
}

/** Whether a write failed only because its reader has gone, as in `waypost routes | head`. That is no fault. */
export function isUnread(error: unknown): boolean {
  return (error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE'
}

export function warn(message: string): void {
  printAside(`${style.yellow('warning')} ${message}`)
}

/** Prints rows as aligned columns. Cells may be coloured. */
export function printTable(rows: readonly (readonly string[])[], indent = ''): void {
  const widthOf = (cell: string): number => stripVTControlCharacters(cell).length
  const widths: number[] = []
  for (const row of rows)
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(cell))))
  for (const row of rows) {
    const cells = row.map((cell, index) => cell + ' '.repeat(widths[index]! - widthOf(cell)))
    print(indent + cells.join('  ').trimEnd())
  }
}

/** `1 file`, `1,200 files` */
export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

/** `48 kB`, `1.2 GB` */
export function sizeOf(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(bytes || 1) / 3), 4)
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`
}
