import type { InnerAnswer } from '../../http/inner-request.js'
import type { WireProblem } from '../../store/remote/protocol.js'
import type { Check } from './check.js'
import type { EventStream } from './event-stream.js'
import { eventOf, type Snapshot } from './snapshot.js'
import type { Subscriber, Watch } from './watch.js'

/** One query of one stream: what its reader has been sent, and what it is still owed. */
export class Subscription implements Subscriber {
  watch: Watch | undefined
  #sent: Snapshot | undefined
  #owed: Snapshot | undefined
  #failing = false

  constructor(
    private readonly stream: EventStream,
    readonly query: string,
    readonly ask: (check: Check) => Promise<InnerAnswer>,
    private readonly onRefusal: () => void,
  ) {}

  /** A reader that lags is owed only the latest page, so it costs no more however far behind it falls. */
  show(snapshot: Snapshot): void {
    this.#owed = snapshot
    this.flush()
  }

  flush(): void {
    const owed = this.#owed
    if (!owed || this.stream.blocked) return
    const event = owed.eventFrom(this.#sent, this.query)
    this.#sent = owed
    this.#owed = undefined
    this.#failing = false
    if (event) this.stream.write(event)
  }

  fail(problem: WireProblem): void {
    if (this.#failing) return
    this.#failing = true
    // What comes next is then a whole result, which tells the client that the query has recovered.
    this.#sent = this.#owed = undefined
    this.stream.write(eventOf('failed', { query: this.query, problem }))
  }

  refuse(problem: WireProblem): void {
    this.stop()
    this.stream.write(eventOf('refused', { query: this.query, problem }))
    this.onRefusal()
  }

  stop(): void {
    this.#sent = this.#owed = undefined
    this.watch?.remove(this)
    this.watch = undefined
  }
}
