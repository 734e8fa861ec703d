/** The writes that are under way. Those to one document go in turn, since requests may overtake each other. */
export class WriteQueue {
  readonly #last = new Map<unknown, Promise<unknown>>()

  /** Without a `key`, the write waits for no other. */
  add<T>(key: unknown = Symbol(), send: () => Promise<T>): Promise<T> {
    const sent = (this.#last.get(key) ?? Promise.resolve()).then(send)
    const forget = (): unknown => this.#last.get(key) === ended && this.#last.delete(key)
    const ended: Promise<unknown> = sent.then(forget, forget)
    this.#last.set(key, ended)
    return sent
  }

  async finish(): Promise<void> {
    // One that ends may have added another.
    while (this.#last.size > 0) await Promise.all(this.#last.values())
  }
}
