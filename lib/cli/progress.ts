import { WaypostError } from '../support/errors.js'
import { countOf, printAside } from './output.js'
import { stopSignal } from './stop-signal.js'

/** Tells how far a job has come: the documents so far, their share of the whole if known, and perhaps a new title. */
export type Progress = (count: number, share?: number, title?: string) => void

// Milliseconds between redrawings on a terminal, and between lines in a log.
const REDRAW = 100
const NEW_LINE = 2000
const BAR = 24
const ERASE = '\r\x1b[K'

/** Shows on standard error that a job is under way. A quick one shows nothing. */
export async function withProgress<T>(
  firstTitle: string,
  job: (progress: Progress) => Promise<T>,
): Promise<T> {
  const { stderr } = process
  const redraws = stderr.isTTY && process.env.TERM !== 'dumb'
  const period = redraws ? REDRAW : NEW_LINE
  const start = performance.now()
  let shown = start
  let state = [firstTitle]

  // Also called with each report, since a job on SQLite may never let a timer run.
  function show(): void {
    if (performance.now() - shown < period) return
    shown = performance.now()
    const line = [...state, `${Math.floor((shown - start) / 1000)} s`].join('  ')
    if (redraws) stderr.write(ERASE + line.slice(0, (stderr.columns || 80) - 1))
    else printAside(line)
  }

  const timer = setInterval(show, REDRAW)
  try {
    return await job((count, share, title = firstTitle) => {
      state = [title, ...(share === undefined ? [] : [gauge(share, redraws)]), countOf(count, 'document')]
      show()
    })
  } finally {
    clearInterval(timer)
    if (redraws && shown > start) stderr.write(ERASE)
  }
}

/** For a job that undoes itself when its signal is aborted, as Ctrl-C then does. */
export function interruptible<T>(
  title: string,
  job: (progress: Progress, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stop = new AbortController()
  void stopSignal().then(() =>
    stop.abort(new WaypostError('CLI_INTERRUPTED', 'Stopped, and nothing was changed.')),
  )
  return withProgress(title, (progress) => job(progress, stop.signal)).catch((reason: unknown) => {
    throw stop.signal.aborted ? stop.signal.reason : reason
  })
}

function gauge(share: number, withBar: boolean): string {
  const done = Math.min(share, 1)
  const bar = withBar ? `${'█'.repeat(Math.round(done * BAR)).padEnd(BAR, '░')} ` : ''
  return `${bar}${Math.floor(done * 100)}%`
}
