import { equal } from '../../../query/compare.js'
import type { Doc, Id } from '../../../query/values.js'

/** For how long a confirmed write is shown while the stream says nothing of it: the server's scope may leave it out. */
const GRACE = 2000

/** A write that the server has yet to answer. */
export interface Preview {
  id: Id
  isNew: boolean
  /** The document after it, or nothing after a delete. */
  apply(doc: Doc | undefined): Doc | undefined
}

/** A document that is shown as this client has written it, and not as the stream has it. */
interface Held {
  /** As it was before the writes that wait. Not the stream's latest, which may hold them already. */
  base: Doc | undefined
  waiting: Preview[]
  /** Each state that the stream has given it since it was held. */
  heard: (Doc | undefined)[]
  /** What the server has answered to each write since then. */
  answers: (Doc | undefined)[]
  /** For an insert: the ids that the result had before it. */
  earlier?: Set<Id>
  timer?: ReturnType<typeof setTimeout>
}

/** The rows of one live query as the server sent them, under the client's own writes. */
export class Previews {
  readonly held = new Map<Id, Held>()
  #rows = new Map<Id, Doc>()
  #connected = true

  constructor(
    private readonly primaryKey: string,
    private readonly onExpiry: () => void,
  ) {}

  /** The server's rows in their order. While an insert waits, rows that may be its own are kept back. */
  get rows(): Doc[] {
    const inserts = [...this.held.values()].flatMap(({ earlier }) => earlier ?? [])
    const isShown = (id: Id): boolean => this.held.has(id) || inserts.every((earlier) => earlier.has(id))
    return [...this.#rows].filter(([id]) => isShown(id)).map(([, row]) => row)
  }

  /** A document as it is to be shown. */
  find(id: Id): Doc | undefined {
    const held = this.held.get(id)
    return held ? held.waiting.reduce(applied, held.base) : this.#rows.get(id)
  }

  receive(rows: Doc[]): void {
    const [before, wasConnected] = [this.#rows, this.#connected]
    this.#rows = new Map(rows.map((row) => [row[this.primaryKey] as Id, row]))
    this.#connected = true
    for (const [id, held] of this.held) {
      const row = this.#rows.get(id)
      const isNews = !equal(row ?? null, before.get(id) ?? null)
      if (isNews) held.heard.push(row)
      if (held.waiting.length > 0) continue
      if (!wasConnected || (isNews && !isOutdated(row, held))) this.#release(id)
    }
  }

  disconnect(): void {
    this.#connected = false
  }

  begin(preview: Preview, known: Doc | undefined): void {
    const { id, isNew } = preview
    const held = this.held.get(id) ?? heldAt(this.#rows.get(id) ?? known)
    if (isNew) held.earlier = new Set(this.#rows.keys())
    clearTimeout(held.timer)
    held.waiting.push(preview)
    this.held.set(id, held)
  }

  /** The server's answer is shown until the stream has caught up with it. */
  confirm(preview: Preview, doc: Doc | undefined): void {
    if (!this.#end(preview)) return
    const id = preview.isNew ? (doc![this.primaryKey] as Id) : preview.id
    if (preview.isNew) this.#release(preview.id)
    if (preview.isNew && this.#rows.has(id)) return
    const held = this.held.get(id) ?? heldAt(undefined)
    this.held.set(id, held)
    // A row that is missing may be one that the stream has yet to bring, and not one that it has seen deleted.
    const isAwaited = doc === undefined && held.answers.length > 0 && held.heard.length === 0
    const isCaughtUp = !isAwaited && [...held.heard, this.#rows.get(id)].some((row) => isAnswer(row, doc))
    held.answers.push(doc)
    // The answer has no relations, so those that were shown are kept.
    held.base = doc && { ...doc, ...applied(held.base, preview), ...doc }
    if (held.waiting.length > 0) return
    if (isCaughtUp) this.#release(id)
    else this.#expire(id, held)
  }

  cancel(preview: Preview): void {
    const held = this.#end(preview)
    if (!held || held.waiting.length > 0) return
    // With a timer, an earlier write was confirmed and is still on its way through the stream.
    if (held.timer === undefined || held.heard.length > 0) this.#release(preview.id)
    else this.#expire(preview.id, held)
  }

  clear(): void {
    for (const id of this.held.keys()) this.#release(id)
  }

  #end(preview: Preview): Held | undefined {
    const held = this.held.get(preview.id)
    if (!held?.waiting.includes(preview)) return undefined
    held.waiting = held.waiting.filter((other) => other !== preview)
    return held
  }

  #expire(id: Id, held: Held): void {
    held.timer = setTimeout(() => {
      // Without a stream the rows are older than the write, and the next result will release it.
      if (!this.#connected) return
      this.#release(id)
      this.onExpiry()
    }, GRACE)
  }

  #release(id: Id): void {
    clearTimeout(this.held.get(id)?.timer)
    this.held.delete(id)
  }
}

function applied(doc: Doc | undefined, preview: Preview): Doc | undefined {
  try {
    return preview.apply(doc)
  } catch {
    // The server will refuse it for the same reason, and the writer hears of that.
    return doc
  }
}

function heldAt(base: Doc | undefined): Held {
  return { base, waiting: [], heard: [], answers: [] }
}

/** Whether the stream has got only as far as a write that this client has since followed with another. */
function isOutdated(row: Doc | undefined, { answers }: Held): boolean {
  return !isAnswer(row, answers.at(-1)) && answers.some((answer) => isAnswer(row, answer))
}

function isAnswer(row: Doc | undefined, answer: Doc | undefined): boolean {
  if (!row || !answer) return row === answer
  return Object.keys(answer).every((field) => equal(row[field] ?? null, answer[field]!))
}
