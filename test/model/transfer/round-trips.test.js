import { parse } from 'csv-parse/sync'
import { expect } from 'chai'
import fc from 'fast-check'
import { docsOf, load, textOf } from './transfers.js'

const AWKWARD = [...'"\',;|\t\r\n =+-@＝\\{}[]:#.01aé\u00a0\u2028\ufeff🙂', '\r\n', 'sep=', ':date', 'null']
const text = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 6 })
const date = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
const number = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  fc.integer({ min: -9999, max: 9999 }).map((value) => value / 1000),
)
const recordOf = (keys, values) => fc.dictionary(keys, values, { maxKeys: 4, noNullPrototype: true })
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    text,
    number,
    date,
    fc.boolean(),
    fc.array(tie('inner'), { maxLength: 3 }),
    recordOf(text, tie('inner')),
  ),
  inner: fc.oneof({ maxDepth: 2 }, fc.constant(null), tie('value')),
}))
const id = fc.oneof(fc.integer(), text.filter(Boolean))
const docsWith = (fields) =>
  fc
    .uniqueArray(fc.tuple(id, fields), { selector: ([one]) => String(one), maxLength: 4 })
    .map((pairs) => pairs.map(([one, rest]) => ({ id: one, ...rest })))
const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 20_240_131, numRuns })

describe('export, then import', () => {
  for (const format of ['json', 'jsonl', 'keyed']) {
    it(`gives back any documents as ${format}`, () =>
      check(40, docsWith(recordOf(text, fc.option(value))), async (docs) => {
        const options = format === 'jsonl' && docs.length === 0 ? { format } : {}
        expect(await docsOf(await textOf(docs, { format }), options)).to.eql(docs)
      }))
  }

  it('gives back any documents as CSV with a typed header', () => {
    const name = fc.oneof(
      fc.constantFrom('a', 'b', 'ID', '_id'),
      text.filter((one) => one && !/^[^.]+\.[^.]/.test(one)),
    )
    return check(
      80,
      docsWith(recordOf(name, value)),
      fc.constantFrom(',', ';', '\t'),
      async (docs, delimiter) => {
        const csv = await textOf(docs, { format: 'csv', typedHeader: true, delimiter })
        expect(await load(csv), csv).to.eql({ docs, warnings: [] })
      },
    )
  })

  it('gives back text from CSV, where no cell starts like a formula', () =>
    check(
      80,
      fc.array(fc.record({ a: text, b: text }, { noNullPrototype: true }), { maxLength: 4 }),
      async (rows) => {
        const csv = await textOf(rows, { format: 'csv', fields: ['id', 'a', 'b'] })
        for (const cell of parse(csv).flat()) expect(cell).not.to.match(/^[\t\r]|(^|[;\t]) *[=+\-@＝]/)
        expect(await docsOf(csv)).to.eql(rows.map((row, at) => ({ id: at + 1, ...row })))
      },
    ))
})

describe('the readers', () => {
  const pieces = (...more) => fc.string({ unit: fc.constantFrom(...AWKWARD, ...more), maxLength: 25 })

  it('answer any text with documents or a coded error, however it is cut into chunks', () =>
    check(120, pieces('a,b\n', 'x,y\n', '{"a":', '1}', '[{'), fc.nat(25), async (file, cut) => {
      const outcome = (content) =>
        load(content).catch((error) => {
          expect(error.code, error.stack).to.match(/^IMPORT_/)
          return error.message
        })
      expect(await outcome([file.slice(0, cut), file.slice(cut)])).to.eql(await outcome(Buffer.from(file)))
    }))

  it('refuse a JSON array that is cut off anywhere', () =>
    check(40, docsWith(recordOf(text, value)), fc.nat(), async (docs, cut) => {
      const whole = (await textOf(docs, { format: 'json' })).trimEnd()
      const part = whole.slice(0, 1 + (cut % (whole.length - 1)))
      expect(await load(part, { format: 'json' }).catch((error) => error.code)).to.equal(
        'IMPORT_INVALID_JSON',
      )
    }))
})
