import { diff, type Step } from '../../model/live/diff.js'
import { isId } from '../../query/document.js'
import type { Doc, Id } from '../../query/values.js'
import type { WireEvents, WirePage, WireStep } from '../../store/remote/protocol.js'

/** One event of a stream. JSON has no raw line breaks, so no value can end it early. */
export function eventOf<Name extends keyof WireEvents>(name: Name, data: WireEvents[Name]): Buffer {
  return Buffer.from(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`)
}

/** A page as it goes over the wire. It never changes, so all who are at the same one can be sent the same bytes. */
export class Snapshot {
  readonly page: WirePage
  /** By the snapshot that a subscriber is at, which must not be kept alive from here. */
  readonly #latest = new WeakMap<Snapshot, { query: string; event: Buffer | undefined }>()

  constructor(
    /** The rows, as JSON. */
    readonly text: string,
    { size, more }: Omit<WirePage, 'rows'>,
    private readonly primaryKey: string,
  ) {
    this.page = { rows: JSON.parse(text) as Doc[], size, more }
  }

  /** The event that brings a subscriber here. Nothing, if it is here already. */
  eventFrom(earlier: Snapshot | undefined, query: string): Buffer | undefined {
    if (earlier === this) return undefined
    const known = this.#latest.get(earlier ?? this)
    if (known?.query === query) return known.event
    const event = this.#describe(earlier, query)
    this.#latest.set(earlier ?? this, { query, event })
    return event
  }

  #describe(earlier: Snapshot | undefined, query: string): Buffer | undefined {
    const { rows, size, more } = this.page
    if (earlier?.text === this.text && earlier.page.size === size && earlier.page.more === more)
      return undefined
    if (!earlier || !earlier.#hasIds() || !this.#hasIds()) return eventOf('result', { query, ...this.page })
    const steps = diff(earlier.page.rows, rows, (row) => row[this.primaryKey] as Id)
    return eventOf('change', { query, steps: steps.map(toWire), size, more })
  }

  /** A hook may have left them out, or repeated a row. */
  #hasIds(): boolean {
    const { rows } = this.page
    return new Set(rows.map((row) => row?.[this.primaryKey]).filter(isId)).size === rows.length
  }
}

function toWire(step: Step): WireStep {
  if (step.type === 'moved') return ['moved', step.index, step.from]
  return step.type === 'removed' ? ['removed', step.index] : [step.type, step.index, step.doc]
}
