import { expect } from 'chai'
import fc from 'fast-check'
import { walkPages } from '../../dist/store/remote/walk-pages.js'

const sort = [{ path: ['rank'], descending: false }]
const RUNS = { seed: 11, numRuns: 1000 }

/** The ids read from a list of `count` rows. `meanwhile` may edit the list before each page. */
async function walk({ count, largest, skip = 0, limit }, meanwhile = () => {}) {
  const rows = Array.from({ length: count }, (_, id) => ({ id, rank: id }))
  let requests = 0
  const read = async (number, wanted) => {
    expect(++requests).to.be.below(1000)
    if (requests > 1) meanwhile(rows)
    rows.sort((a, b) => a.rank - b.rank)
    const size = Math.min(wanted, largest)
    return { docs: structuredClone(rows.slice((number - 1) * size, number * size)), size, total: rows.length }
  }
  const ids = []
  for await (const { id } of walkPages(read, { skip, limit, sort }, ({ id }) => id)) ids.push(id)
  return ids
}

describe('a remote result of many pages', () => {
  it('is the same as the slice, for any page size, skip and limit', () => {
    const shape = {
      count: fc.nat(70),
      largest: fc.integer({ min: 1, max: 12 }),
      skip: fc.nat(30),
      limit: fc.option(fc.nat(50), { nil: undefined }),
    }
    const holds = async (given) => {
      const { count, skip, limit = count } = given
      expect(await walk(given)).to.eql([...Array(count).keys()].slice(skip, skip + limit))
    }
    return fc.assert(fc.asyncProperty(fc.record(shape), holds), RUNS)
  })

  it('has each untouched row once and in order, while others are inserted, deleted and moved', () => {
    const edits = fc.array(
      fc.array(fc.tuple(fc.constantFrom('insert', 'delete', 'move'), fc.nat(99), fc.nat(99)), {
        maxLength: 6,
      }),
    )
    const holds = async (largest, rounds) => {
      const [untouched, pending] = [new Set(Array(100).keys()), [...rounds]]
      let lastId = 100
      const ids = await walk({ count: 100, largest }, (rows) => {
        for (const [kind, at, rank] of pending.shift() ?? []) {
          const [row] = kind === 'insert' ? [{ id: ++lastId }] : rows.splice(at % rows.length, 1)
          untouched.delete(row.id)
          if (kind !== 'delete') rows.push({ id: row.id, rank: rank + 0.5 })
        }
      })
      expect(ids.filter((id) => untouched.has(id))).to.eql([...untouched])
      expect(new Set(ids).size).to.equal(ids.length)
    }
    return fc.assert(fc.asyncProperty(fc.integer({ min: 7, max: 30 }), edits, holds), {
      ...RUNS,
      numRuns: 400,
    })
  })
})
