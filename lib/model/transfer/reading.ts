import { WaypostError } from '../../support/errors.js'
import type { Doc } from '../../query/values.js'
import type { ColumnType, ImportOptions } from './options.js'

export interface DeclaredField {
  type: ColumnType
  /** What an empty cell stands for. Without it the field is left out. */
  blank?: '' | null
  /** Whether it is a list of dates. */
  holdsDates?: boolean
}

/** What the target of an import says about its documents. */
export interface Shape {
  primaryKey: string
  /** By dotted path, with the primary key. */
  fields: ReadonlyMap<string, DeclaredField>
  /** Whether a top-level field that is not declared is a mistake. */
  closed: boolean
}

/** A document, and the line of the file on which it starts. */
export interface Entry {
  doc: Doc
  line: number
}

/** What the stages of one import share. */
export class Reading {
  readonly warnings: string[] = []

  constructor(
    readonly file: string,
    readonly shape: Shape,
    readonly options: ImportOptions,
  ) {}

  error(code: string, line: number | undefined, detail: string, cause?: unknown): WaypostError {
    return new WaypostError(code, detail, { place: { file: this.file, line }, status: 422, cause })
  }

  warn(line: number, detail: string): void {
    this.warnings.push(`Line ${line}: ${detail}`)
  }
}

/** A piece of the file for a message: short, on one line, and with nothing that a terminal would act on. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text
  return `'${short.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`
}
