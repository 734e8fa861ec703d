import type { IndexDefinition } from '../store.js'
import { Catalog, type Entry } from './catalog.js'
import type { Dialect } from './dialect.js'
import type { Driver, Queryable } from './driver.js'
import type { Layout } from './layout.js'
import { Planner } from './planner.js'
import type { View } from './reader.js'

// How soon an index made by another process comes into use here, in milliseconds.
const LAYOUT_LIFE = 1000

/** What the sessions of one store share. It is also the view of what is committed. */
export class Engine implements View {
  readonly dialect: Dialect
  readonly catalog: Catalog
  readonly db: Queryable
  readonly locks = false
  /** By the table of their index. */
  readonly termsFunctions = new Map<string, NonNullable<IndexDefinition['terms']>>()
  private readonly layouts = new Map<string, { layout: Layout; expires: number }>()
  private readonly planners = new WeakMap<Layout, Planner>()

  constructor(readonly driver: Driver) {
    this.dialect = driver.dialect
    this.db = driver.reader
    this.catalog = new Catalog(driver.dialect)
  }

  async entry(name: string): Promise<Entry | undefined> {
    const entry = await this.catalog.read(this.db, name, { known: this.lastLayout(name) })
    this.remember(name, entry?.layout)
    return entry
  }

  recentLayout(name: string): Layout | undefined {
    const known = this.layouts.get(name)
    return known && Date.now() < known.expires ? known.layout : undefined
  }

  lastLayout(name: string): Layout | undefined {
    return this.layouts.get(name)?.layout
  }

  remember(name: string, layout: Layout | undefined): void {
    if (layout) this.layouts.set(name, { layout, expires: Date.now() + LAYOUT_LIFE })
    else this.layouts.delete(name)
  }

  planner(layout: Layout): Planner {
    let planner = this.planners.get(layout)
    if (!planner) this.planners.set(layout, (planner = new Planner(this.dialect, this.catalog, layout)))
    return planner
  }
}
