/** `json` is an array, `jsonl` a document on each line, and `keyed` one object that maps ids to documents. */
export type TransferFormat = 'json' | 'jsonl' | 'keyed' | 'csv'

/** What the text of a cell is read as. `json` is for lists, objects and columns of mixed types. */
export type ColumnType = 'string' | 'number' | 'integer' | 'boolean' | 'date' | 'json'

/** A query of a collection or of a Resource. */
export interface QueryLike extends AsyncIterable<unknown> {
  count(): Promise<number>
}

/** A class made by `Resource.define`, whatever its attributes. */
export type ResourceLike = (abstract new (...args: never) => object) & { find(): QueryLike }

/** The path of a file, or a stream of its bytes or text. */
export type ImportSource = string | URL | AsyncIterable<Uint8Array | string>

/** The path of a file, or a stream, which is ended when the export is complete. */
export type ExportDestination = string | URL | NodeJS.WritableStream

export interface ImportOptions {
  /** By default, told from the file's name and how its text starts. */
  format?: TransferFormat
  /** Such as `'windows-1251'` or `'shift_jis'`, for a file that has no byte-order mark and is not UTF-8. */
  encoding?: string
  /** Types by field or dotted path. They come before a Resource's own. A CSV column with no type is text. */
  types?: Record<string, ColumnType>
  /** Other field names for columns or top-level keys. `false` leaves one out. */
  rename?: Record<string, string | false>
  /** The decimal mark of numbers written as text. The other mark then separates thousands. */
  decimal?: '.' | ','
  /** Whether 01/02/2024 starts with the day or the month. */
  dateOrder?: 'dmy' | 'mdy'
  /** Such as `'UTC'` or `'Europe/Paris'`, for times that have no offset. */
  timeZone?: string
  /** JSON: keep an integer that a number cannot hold exactly as text. By default it is refused. */
  largeIntegers?: 'string'
  /** CSV: the character between cells. Detected by default. */
  delimiter?: string
  /** CSV: the line that has the column names, from 1. Detected by default. */
  headerLine?: number
  /** CSV: the names of the columns, for a file that has no header. */
  fields?: readonly string[]
  /** CSV: let a row end early, and take its missing cells as empty. */
  shortRows?: boolean
  /** Called after each batch. Nothing is committed until the import resolves. */
  onProgress?(progress: ImportProgress): void
  /** Stops the import and undoes it. */
  signal?: AbortSignal
}

export interface ImportProgress {
  count: number
  /** How much of the source has been read. */
  bytes: number
  /** The size of the source, when it is a file. */
  totalBytes?: number
}

export interface ImportResult {
  count: number
  /** What the import had to assume, such as a code page or a skipped title. Show these to the user. */
  warnings: string[]
}

export interface ExportOptions {
  /** By default, told from the file's name; `jsonl` for a stream. */
  format?: TransferFormat
  /** The fields or dotted paths to write, in this order. All of them by default. */
  fields?: readonly string[]
  /** `false` leaves out a Resource's hidden attributes, for a file that others will read. */
  hidden?: boolean
  /** CSV: the character between cells. A comma by default, and a tab for a `.tsv` file. */
  delimiter?: string
  /** CSV: the decimal mark. A point by default. */
  decimal?: '.' | ','
  /** CSV: name columns like `born:date`, so that an import needs no `types`. */
  typedHeader?: boolean
  /** Start with a byte-order mark, which Excel needs to read UTF-8. On by default for a CSV file at a path. */
  bom?: boolean
  onProgress?(progress: { count: number }): void
  /** Stops the export. A file at the path stays as it was. */
  signal?: AbortSignal
}

export interface CopyOptions {
  /** Called as each collection is started, and after each batch of its documents. */
  onProgress?(progress: { collection: string; count: number; total: number }): void
  /** Stops the copy and undoes it. */
  signal?: AbortSignal
}

export interface CopyResult {
  collections: { name: string; count: number }[]
}
