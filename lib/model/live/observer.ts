import { equal } from '../../query/compare.js'
import { clone, type Doc } from '../../query/values.js'
import { checkOptions, FUNCTION } from '../options.js'
import type { Call, Source } from '../source.js'
import type { Step } from './diff.js'

/** Applying each call to the list from `initial`, in the order they come, keeps it equal to a fresh query. */
export interface Observer<T> {
  /** Called once, before any other. */
  initial?(docs: T[]): unknown
  added?(doc: T, index: number): unknown
  changed?(doc: T, index: number, previous: T): unknown
  /** Take the document out at `previousIndex`, then put it in at `index`. */
  moved?(doc: T, index: number, previousIndex: number): unknown
  removed?(doc: T, index: number): unknown
  /** The query failed. It is tried again, and the calls go on from where they were. */
  error?(error: unknown): unknown
}

export interface Subscription {
  /** No callback is called after this. */
  stop(): void
}

const CALLBACKS = Object.fromEntries(
  ['initial', 'added', 'changed', 'moved', 'removed', 'error'].map((name) => [name, FUNCTION]),
)

export function checkObserver(observer: object): void {
  // An instance of a class has state of its own beside the callbacks.
  const isInstance = observer instanceof Object && ![Object, Function].includes(observer.constructor as never)
  if (!isInstance) checkOptions('observe', observer, CALLBACKS)
}

/** Subscribes an observer to the shared result of a query, giving it documents of its own. */
export function observe<T>(
  source: Source,
  call: Required<Call>,
  observer: Observer<T>,
  project?: (doc: Doc) => Doc,
): Subscription {
  checkObserver(observer)
  const { engine } = source
  const own = (doc: Doc) => (project ? (project(clone(doc)) as T) : source.present<T>(clone(doc)))
  let stopped = false

  const tell = (step: Step) => {
    if (step.type === 'moved') return observer.moved?.(own(step.doc), step.index, step.from)
    if (step.type !== 'changed') return observer[step.type]?.(own(step.doc), step.index)
    const isUnseen = project && equal(project(step.doc), project(step.previous))
    if (!isUnseen) return observer.changed?.(own(step.doc), step.index, own(step.previous))
  }

  const leave = engine.live.join(source, call, {
    initial: (docs) => engine.notify(() => observer.initial?.(docs.map(own))),
    steps(steps) {
      for (const step of steps) if (!stopped) engine.notify(() => tell(step))
    },
    error: (error) =>
      engine.notify(() =>
        observer.error ? observer.error(error) : engine.report(error, 'A live query failed'),
      ),
  })
  return {
    stop() {
      if (!stopped) leave()
      stopped = true
    },
  }
}
