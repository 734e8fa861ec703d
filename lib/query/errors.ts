import { WaypostError } from '../support/errors.js'
import type { Id } from './values.js'

/** A write named a document that does not exist. Answers 404. */
export class NotFoundError extends WaypostError {
  constructor(
    readonly collection: string,
    readonly id: Id,
  ) {
    super('DOCUMENT_NOT_FOUND', `'${collection}' has no document with the id ${JSON.stringify(id)}.`, {
      status: 404,
    })
  }
}

/** A write clashed with what is stored: an id or a unique value is taken. Answers 409. */
export class ConflictError extends WaypostError {
  constructor(
    readonly collection: string,
    /** The fields that clashed. */
    readonly fields: readonly string[],
    {
      code = 'DOCUMENT_CONFLICT',
      detail = `Another document in '${collection}' has the same ${fields.join(' and ')}.`,
      cause,
    }: { code?: string; detail?: string; cause?: unknown } = {},
  ) {
    super(code, detail, { status: 409, cause })
  }
}

/** A write was based on a version of the document that has since been replaced. Answers 409. */
export class StaleVersionError extends ConflictError {
  constructor(collection: string, field = 'version') {
    super(collection, [field], {
      code: 'DOCUMENT_STALE',
      detail: `This document of '${collection}' has changed since it was read. Read it again, then repeat the change.`,
    })
  }
}

/** A filter, a sort, a projection, a pipeline or a set of changes makes no sense. Answers 400. */
export class InvalidQueryError extends WaypostError {
  constructor(detail: string, { cause }: { cause?: unknown } = {}) {
    super('QUERY_INVALID', detail, { status: 400, cause })
  }
}

/** A field holds something that cannot be stored. Answers 422. */
export class InvalidDocumentError extends WaypostError {
  /** The message, by the dotted path of its field. */
  readonly errors: Record<string, string[]>

  constructor(
    readonly field: string,
    problem: string,
  ) {
    super('DOCUMENT_INVALID', `${field ? `'${field}'` : 'A document'} ${problem}.`, { status: 422 })
    this.errors = { [field]: [problem] }
  }
}

/** A document is past the limit on size or on nesting. Answers 413. */
export class TooLargeError extends WaypostError {
  constructor(detail: string) {
    super('DOCUMENT_TOO_LARGE', detail, { status: 413 })
  }
}
