import type { Awaitable } from '../../support/thenable.js'
import type { Queryable } from '../sql/driver.js'
import type { Sql } from '../sql/fragment.js'
import { isBusy, needsReopening, retryWhileBusy, translate } from './errors.js'
import type { FileSettings, Handle } from './handle.js'

/** Runs statements at once, or as soon as no other process has the file locked, and turns SQLite's errors into ours. */
export class Statements implements Queryable {
  /** `choose` is asked again for each attempt, as a transaction may have begun during the wait. */
  constructor(
    private readonly choose: () => Handle,
    private readonly settings: FileSettings,
  ) {}

  rows<Columns extends unknown[]>({ text, values }: Sql): Awaitable<Columns[]> {
    return this.use((handle) => handle.prepare(text).raw().all(values) as Columns[])
  }

  value<T>({ text, values }: Sql): Awaitable<T | undefined> {
    return this.use((handle) => handle.prepare(text).pluck().get(values) as T | undefined)
  }

  integers({ text, values }: Sql): Awaitable<number[]> {
    return this.use((handle) => handle.prepare(text).pluck().all(values) as number[])
  }

  scan<Columns extends unknown[]>({ text, values }: Sql, visit: (row: Columns) => boolean): Awaitable<void> {
    return this.use((handle) => {
      for (const row of handle.prepare(text).raw().iterate(values)) if (!visit(row as Columns)) break
    })
  }

  run({ text, values }: Sql): Awaitable<void> {
    return this.use((handle) => void handle.prepare(text).run(values))
  }

  runForRows(text: string, rows: readonly unknown[][]): Awaitable<void> {
    return this.use((handle) => {
      const statement = handle.prepare(text)
      for (const row of rows) statement.run(row)
    })
  }

  use<T>(work: (handle: Handle) => T): Awaitable<T> {
    try {
      return work(this.choose())
    } catch (error) {
      if (!isBusy(error) || this.choose().transacting) throw this.fault(error)
      return retryWhileBusy(() => work(this.choose()), this.settings.timeout).catch((reason) => {
        throw this.fault(reason)
      })
    }
  }

  private fault(error: unknown): unknown {
    if (needsReopening(error)) this.choose().disconnect()
    return translate(error, this.settings)
  }
}
