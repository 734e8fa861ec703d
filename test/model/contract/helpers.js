import { expect } from 'chai'

export function ids(docs) {
  return docs.map((doc) => doc.id)
}

/** The error that `work` throws or rejects with, which must have this code. */
export async function failure(work, code) {
  let error
  try {
    await work()
  } catch (thrown) {
    error = thrown
  }
  expect(error, `a failure of ${work}`).to.be.an('error')
  if (code) expect(error.code, error.stack).to.equal(code)
  return error
}

export function pause(ms = 2) {
  return new Promise((resolve) => setTimeout(resolve, ms))
}

/** Repeats an assertion until it holds. */
export async function eventually(check) {
  const deadline = Date.now() + 10_000
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await pause()
    }
  }
}

/** A promise with its `open` function, to hold one task at a point until another has got somewhere. */
export function gate() {
  let open
  return Object.assign(new Promise((resolve) => (open = resolve)), { open })
}

/** Integers below a bound, the same for the same seed. */
export function seeded(seed) {
  let state = seed
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * bound)
  }
}

/** Observes a query and replays its events onto `list`, noting any that does not fit. */
export function mirror(query) {
  const view = { list: undefined, events: [], faults: [] }
  const take = (doc, index) => {
    const [taken] = view.list.splice(index, 1)
    if (taken?.id !== doc.id) view.faults.push(`${doc.id} was not at ${index}`)
  }
  const replay = {
    added: (doc, index) => view.list.splice(index, 0, doc),
    removed: take,
    changed: (doc, index) => (take(doc, index), view.list.splice(index, 0, doc)),
    moved: (doc, index, from) => (take(doc, from), view.list.splice(index, 0, doc)),
  }
  const observer = { initial: (docs) => (view.list = docs), error: (error) => view.faults.push(error) }
  for (const [type, apply] of Object.entries(replay)) {
    observer[type] = (doc, ...rest) => {
      view.events.push([type, doc.id, ...rest])
      apply(doc, ...rest)
    }
  }
  view.stop = query.observe(observer).stop
  view.current = async () => {
    const fresh = await query
    await eventually(() => expect(view.list).to.deep.equal(fresh))
    expect(view.faults).to.deep.equal([])
    return view
  }
  return view
}
