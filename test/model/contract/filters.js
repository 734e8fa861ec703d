import { expect } from 'chai'
import { ids } from './helpers.js'

const MISSING = Symbol('missing')
const date = new Date(5)

// prettier-ignore
const VALUES = {
  missing: MISSING, null: null, one: 1, half: 7.5, minus: -3, digit: '1', word: 'Mars', lines: 'a\nb%', yes: true, date,
  empty: [], xy: ['x', 'y'], numbers: [1, 9], nested: [['x', 'y'], 3], nulls: [null],
  object: { a: 1, b: 2 }, objects: [{ a: 1, b: 2 }, { a: 5, list: [4] }],
}
const allBut = (...names) => Object.keys(VALUES).filter((name) => !names.includes(name))

// prettier-ignore
const EXPECTED = [
  [{ v: null }, ['missing', 'null', 'nulls']],
  [{ v: { $ne: null } }, allBut('missing', 'null', 'nulls')],
  [{ v: { $exists: false } }, ['missing']],
  [{ v: { $gte: null } }, ['missing', 'null', 'nulls']],
  [{ v: { $gt: null } }, []],
  [{ v: 1 }, ['one', 'numbers']],
  [{ v: true }, ['yes']],
  [{ v: { $ne: 'x' } }, allBut('xy')],
  [{ v: ['x', 'y'] }, ['xy', 'nested']],
  [{ v: ['y', 'x'] }, []],
  [{ v: [] }, ['empty']],
  [{ v: { b: 2, a: 1 } }, ['object', 'objects']],
  [{ v: { a: 1 } }, []],
  [{ v: { $in: [['x', 'y'], /^m/i, date] } }, ['word', 'date', 'xy', 'nested']],
  [{ v: { $nin: [null, 1] } }, allBut('missing', 'null', 'nulls', 'one', 'numbers')],
  [{ v: { $gt: 2, $lt: 8 } }, ['half', 'numbers', 'nested']],
  [{ v: { $lt: Infinity } }, ['one', 'half', 'minus', 'numbers', 'nested']],
  [{ v: { $gt: Infinity } }, []],
  [{ v: { $lt: new Date(8.64e15) } }, ['date']],
  [{ v: { $gt: false } }, ['yes']],
  [{ v: { $type: 'string' } }, ['digit', 'word', 'lines', 'xy']],
  [{ v: { $type: 'array' } }, ['empty', 'xy', 'numbers', 'nested', 'nulls', 'objects']],
  [{ v: { $type: ['null', 'bool', 9] } }, ['null', 'yes', 'date', 'nulls']],
  [{ v: { $type: 'object' } }, ['object', 'objects']],
  [{ v: { $type: 'int' } }, ['one', 'minus', 'numbers', 'nested']],
  [{ v: /^[mx]/gi }, ['word', 'xy']],
  [{ v: /a/y }, ['lines']],
  [{ v: { $regex: '^b', $options: 'm' } }, ['lines']],
  [{ v: { $regex: 'M a r # planet', $options: 'x' } }, ['word']],
  [{ v: { $not: /a/ } }, allBut('word', 'lines')],
  [{ v: { $mod: [2, 1] } }, ['one', 'half', 'numbers', 'nested']],
  [{ v: { $all: ['y', 'x'] } }, ['xy']],
  [{ v: { $all: [1] } }, ['one', 'numbers']],
  [{ v: { $all: [] } }, []],
  [{ v: { $all: [{ $elemMatch: { a: 1 } }, { $elemMatch: { a: 5 } }] } }, ['objects']],
  [{ v: { $size: 0 } }, ['empty']],
  [{ v: { $elemMatch: { $gt: 2, $lt: 8 } } }, ['nested']],
  [{ v: { $elemMatch: { $ne: 1, $type: 'number' } } }, ['numbers', 'nested']],
  [{ v: { $elemMatch: { $eq: 'x' } } }, ['xy']],
  [{ v: { $elemMatch: { a: 5, b: 2 } } }, []],
  [{ v: { $elemMatch: { $or: [{ a: 5 }, { b: 7 }] } } }, ['objects']],
  [{ 'v.a': 5, 'v.b': 2 }, ['objects']],
  [{ 'v.list': { $size: 1, $eq: 4 } }, ['objects']],
  [{ 'v.b': null }, allBut('empty', 'xy', 'numbers', 'nested', 'nulls', 'object')],
  [{ 'v.1': 9 }, ['numbers']],
  [{ 'v.length': { $exists: true } }, []],
  [{ v: { $includes: 'ar' } }, ['word']],
  [{ v: { $includes: 'x' } }, ['xy']],
  [{ v: { $includes: 1 } }, ['numbers']],
  [{ v: { $startsWith: 'M' } }, ['word']],
  [{ v: { $startsWith: 'm' } }, []],
  [{ v: { $endsWith: '%' } }, ['lines']],
  [{ $not: { v: { $exists: true } } }, ['missing']],
  [{ $where: ({ v }) => v?.length === 4 }, ['word', 'lines']],
  [{ $or: [({ v }) => v === -3, { v: true }] }, ['minus', 'yes']],
  [({ v }) => v instanceof Date, ['date']],
]

export function filters(store) {
  for (const indexed of [false, true]) {
    const manner = indexed ? 'with indexes' : 'without indexes'

    it(`gives the listed ids for every shared case, ${manner}`, async () => {
      const { documents, cases } = JSON.parse(store.cases, (_, value) =>
        value?.$date ? new Date(value.$date) : value,
      )
      const things = await store.filled(documents)
      const fields = [
        'n',
        's',
        'at',
        'mixed',
        'tags',
        'tags.0',
        'sub.n',
        ['sub.s', '-n'],
        'items.n',
        'items.0.s',
      ]
      if (indexed) for (const field of fields) await things.ensureIndex(field)
      expect(cases).to.have.length.above(200)
      for (const { filter, ids: wanted } of cases) {
        expect(ids(await things.find(filter)), JSON.stringify(filter)).to.eql(wanted)
      }
    })

    it(`applies each operator to each kind of value, ${manner}`, async () => {
      const things = await store.filled(
        Object.entries(VALUES).map(([id, v]) => (v === MISSING ? { id } : { id, v })),
      )
      if (indexed) for (const field of ['v', 'v.b']) await things.ensureIndex(field)
      for (const [filter, wanted] of EXPECTED) {
        expect(ids(await things.find(filter)), JSON.stringify(filter)).to.eql(wanted)
        expect(await things.count(filter), JSON.stringify(filter)).to.equal(wanted.length)
      }
    })
  }

  it('takes a list of 40,000 values', async () => {
    const things = await store.filled([{ n: 39_999 }, { n: -1 }])
    const many = Array.from({ length: 40_000 }, (_, n) => n)
    expect(ids(await things.find({ n: { $in: many }, id: { $in: many } }))).to.eql([1])
  })
}
