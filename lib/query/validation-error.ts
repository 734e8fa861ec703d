import { WaypostError } from '../support/errors.js'

/** Messages by attribute. A part of an object or list is named by its path: `address.city`, `tags.0`. */
export type FieldErrors = Record<string, string[]>

const BRAND = Symbol.for('waypost.ValidationError')

/** A write was refused, and nothing was stored. Throw one from a hook to add rules of your own. */
export class ValidationError extends WaypostError {
  readonly errors: FieldErrors

  /** `subject` starts the message, to say which of several records is meant. */
  constructor(errors: FieldErrors, { cause, subject }: { cause?: unknown; subject?: string } = {}) {
    super('VALIDATION_FAILED', `${subject ? `${subject}: ` : ''}${summaryOf(errors)}`, { cause, status: 422 })
    this.errors = errors
  }

  get [BRAND](): true {
    return true
  }

  // A model file and the server may each have loaded a copy of Waypost.
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== ValidationError) return super[Symbol.hasInstance](value)
    return value instanceof Error && BRAND in value
  }
}

/** `title: Title is required; views: …` */
export function summaryOf(errors: FieldErrors): string {
  return Object.entries(errors)
    .map(([name, messages]) => `${name}: ${messages.join(', ')}`)
    .join('; ')
}
