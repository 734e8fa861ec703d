import { readInstant } from '../cast/dates.js'
import { quote, type Reading } from '../reading.js'
import { isKnownHeading } from './headings.js'
import type { Row } from './rows.js'

const MOST_TITLE_ROWS = 20

/** Which of the first rows has the column names. Those above it are a title, and are reported as skipped. */
export function findHeader(rows: Row[], reading: Reading): number {
  if (reading.options.headerLine !== undefined) return 0
  const first = rows.slice(0, MOST_TITLE_ROWS + 1)
  const width = usualWidth(rows)
  const gap = tableAfterGap(first)
  const namesField = (row: Row) => row.cells.some((cell) => isKnownHeading(cell, reading.shape))

  const isTitle = (row: Row, index: number) => {
    const next = rows[index + 1]
    if (!next) return false
    const cells = filled(row)
    if (/^#\s+\S/.test(cells[0] ?? '') && row.cells.length !== width) return true
    if (namesField(row) && !namesField(next)) return false
    const setApart = index < gap && cells.length < filled(rows[gap]!).length
    const overGroups = !namesField(row) && namesField(next) && cells.length < filled(next).length
    return (cells.length === 1 && width > 1) || setApart || overGroups
  }

  const index = Math.max(
    0,
    first.findIndex((row, at) => !isTitle(row, at)),
  )
  const header = rows[index]!
  const value = namesField(header) ? undefined : header.cells.find(isValue)
  if (value !== undefined) {
    const detail =
      `This row has ${quote(value)}, so it looks like data and not like column names. ` +
      `Pass the line of the header as 'headerLine', or the names as 'fields' if the file has none.`
    throw reading.error('IMPORT_NO_HEADER', header.line, detail)
  }
  for (const row of rows.slice(0, index)) {
    reading.warn(
      row.line,
      `${quote(filled(row).join(' '))} was skipped as a title. Pass 'headerLine' if it is the header.`,
    )
  }
  return index
}

/** Where a table of two rows or more starts after the first blank row, or -1. */
function tableAfterGap(rows: Row[]): number {
  const start = rows.findIndex((row, index) => index > 0 && row.line > rows[index - 1]!.nextLine)
  return start > 0 && rows[start + 1]?.cells.length === rows[start]!.cells.length ? start : -1
}

function filled({ cells }: Row): string[] {
  return cells.filter(Boolean)
}

/** The median number of cells, from the first row that has several values. */
function usualWidth(rows: Row[]): number {
  const start = rows.findIndex((row) => filled(row).length > 1)
  const widths = start < 0 ? [] : rows.slice(start).map((row) => row.cells.length)
  return widths.length < 2 ? 1 : widths.sort((one, other) => one - other)[widths.length >> 1]!
}

/** A year is the one number that is common as the name of a column. */
function isValue(cell: string): boolean {
  return (/^-?\d[\d.,]*$/.test(cell) && !/^(19|20)\d\d$/.test(cell)) || readInstant(cell) !== undefined
}
