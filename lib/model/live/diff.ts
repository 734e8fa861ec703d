import { equal } from '../../query/compare.js'
import type { Doc, Id } from '../../query/values.js'

/** A step from one list to the next. Each index is into the list as the steps before it left it. */
export type Step =
  | { type: 'added' | 'removed'; doc: Doc; index: number }
  | { type: 'changed'; doc: Doc; index: number; previous: Doc }
  | { type: 'moved'; doc: Doc; index: number; from: number }

/** The steps that turn `before` into `after`, with as few moves as there can be. */
export function diff(before: readonly Doc[], after: readonly Doc[], idOf: (doc: Doc) => Id): Step[] {
  const steps: Step[] = []
  const wanted = new Map(after.map((doc, index) => [idOf(doc), index]))
  /** The list as it stands, as indexes into `after`. */
  const list: number[] = []
  const changed = new Set<number>()
  for (const previous of before) {
    const place = wanted.get(idOf(previous))
    const index = list.length
    if (place === undefined) {
      steps.push({ type: 'removed', doc: previous, index })
      continue
    }
    list.push(place)
    if (equal(previous, after[place])) continue
    changed.add(place)
    steps.push({ type: 'changed', doc: after[place]!, index, previous })
  }

  const present = new Set(list)
  const staying = longestRun(list, changed)
  let index = 0
  for (const [place, doc] of after.entries()) {
    if (staying.has(place)) {
      index = list.indexOf(place, index) + 1
      continue
    }
    if (present.has(place)) {
      const from = list.indexOf(place)
      list.splice(from, 1)
      if (from < index) index--
      steps.push({ type: 'moved', doc, index, from })
    } else {
      steps.push({ type: 'added', doc, index })
    }
    list.splice(index++, 0, place)
  }
  return steps
}

/**
 * The members that need not move: the longest rising subsequence. Among equals, the one with the fewest
 * changed documents, so that when two neighbours swap it is the edited one that is said to move.
 */
function longestRun(places: readonly number[], changed: ReadonlySet<number>): Set<number> {
  interface Run {
    place: number
    weight: number
    rest: Run | undefined
  }
  const size = places.reduce((most, place) => Math.max(most, place), 0) + 1
  // A Fenwick tree of the heaviest run that ends at or below each place.
  const tree = new Array<Run | undefined>(size + 1)
  const heaviestBelow = (place: number) => {
    let best: Run | undefined
    for (let node = place; node > 0; node -= node & -node) {
      if ((tree[node]?.weight ?? 0) > (best?.weight ?? 0)) best = tree[node]
    }
    return best
  }
  for (const place of places) {
    const rest = heaviestBelow(place)
    const run = { place, rest, weight: (rest?.weight ?? 0) + size + (changed.has(place) ? 0 : 1) }
    for (let node = place + 1; node <= size; node += node & -node) {
      if (run.weight > (tree[node]?.weight ?? 0)) tree[node] = run
    }
  }
  const staying = new Set<number>()
  for (let run = heaviestBelow(size); run; run = run.rest) staying.add(run.place)
  return staying
}
