export interface SuiteOptions {
  /** Fewer, shorter rounds and smaller data: for trying a change, not for figures to publish. */
  quick: boolean
}

/** The default export of a file in `suites/`. */
export type Suite = (options: SuiteOptions) => Promise<void>
