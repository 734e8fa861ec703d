import { expect } from 'chai'
import { docsOf, expectRefusal } from './transfers.js'

describe('importDocuments: JSON', () => {
  const docs = [
    { id: 'a', text: '}]"\\', at: { city: 'Oslo' } },
    { id: 'b', list: [{}, []] },
  ]
  const keyed = Object.fromEntries(docs.map(({ id, ...rest }) => [id, { _id: id, ...rest }]))

  for (const [layout, text] of Object.entries({
    'an array': JSON.stringify(docs),
    'an indented array with a last comma': JSON.stringify(docs, null, 2).replace(/\n]$/, ',\n]'),
    'lines, some blank': `\n${docs.map((doc) => JSON.stringify(doc)).join('\r\n\r\n')}`,
    'indented documents, one after another': docs.map((doc) => JSON.stringify(doc, null, 2)).join('\n'),
    'an object keyed by id': JSON.stringify(keyed, null, 2),
  })) {
    it(`detects ${layout}`, async () => expect(await docsOf(text)).to.eql(docs))
  }

  it('reads an empty array or object as no documents, and refuses an empty file', async () => {
    for (const text of ['[]', ' {}\n']) expect(await docsOf(text)).to.eql([])
    expect(await docsOf('', { format: 'jsonl' })).to.eql([])
    await expectRefusal(' \n', {}, 'IMPORT_EMPTY', undefined)
  })

  it('asks about a lone object that may hold the documents', async () => {
    await expectRefusal('{"posts":[{"a":1}]}', {}, 'IMPORT_AMBIGUOUS_FORMAT', 1, "'posts'")
    const text = '{"7":{"a":1},"007":{"a":2}}'
    await expectRefusal(text, {}, 'IMPORT_AMBIGUOUS_FORMAT', 1, "'keyed'")
    expect(await docsOf(text, { format: 'keyed' })).to.eql([
      { id: 7, a: 1 },
      { id: '007', a: 2 },
    ])
    expect(await docsOf(text, { format: 'jsonl' })).to.have.length(1)
  })

  it('loses neither id of a document that has two', async () => {
    expect(await docsOf('{"k":{"_id":"k","id":5}}')).to.eql([{ _id: 'k', id: 5 }])
    await expectRefusal('{"a":{"_id":"a"},\n"b":{"_id":"c"}}', {}, 'IMPORT_ID_MISMATCH', 2, "'b'")
  })

  it("reads the dates and ids of MongoDB's tools", async () => {
    const text =
      '{"_id":{"$oid":"65b0"},"a":{"$date":{"$numberLong":"-5"}},"b":[{"$date":5}],"c":"2024-01-31"}'
    expect(await docsOf(text)).to.eql([{ id: '65b0', a: new Date(-5), b: [new Date(5)], c: '2024-01-31' }])
    await expectRefusal('{"a":{"$date":"2023-02-30"}}', {}, 'IMPORT_INVALID_VALUE', 1, '2023-02-30')
  })

  it('renames keys and applies types, within lists too', async () => {
    const options = { rename: { N: 'n', x: false }, types: { n: 'number', 'log.at': 'date' } }
    const read = await docsOf('{"id":1,"N":"1.5","x":1,"log":[{"at":"2024-01-31"},{"at":null}]}', options)
    expect(read).to.eql([{ id: 1, n: 1.5, log: [{ at: new Date('2024-01-31') }, { at: null }] }])
  })

  it('refuses to round an integer, or to drop a repeated key', async () => {
    const text = '[{"a":"9007199254740993",\n"n":9007199254740993,"x":1e21}]'
    await expectRefusal(text, {}, 'IMPORT_INEXACT_NUMBER', 2, '9007199254740993', 'largeIntegers')
    expect((await docsOf(text, { largeIntegers: 'string' }))[0]).to.include({
      n: '9007199254740993',
      x: 1e21,
    })
    await expectRefusal('[{"a":{"a":1},\n"\\u0061":2}]', {}, 'IMPORT_DUPLICATE_FIELD', 2, "'a'")
  })

  for (const [fault, text, line] of [
    ['a missing comma between documents', '[{"a":1}\n{"a":2}]', 2],
    ['a missing comma within one', '[\r\n{"a":1\r\n"b":2}]', 3],
    ['a file cut between documents', '[{"a":1},\n', 2],
    ['a file cut within one', '{"a":1}\n{"a":[', 2],
    ['a string that is not closed', '{"a":1}\n{"a":"x}\n{"a":"y"}', 2],
    ['a value that is not a document', '[{"a":1},\n5]', 2],
    ['text after the end', '[{"a":1}]\nmore', 2],
    ['a number that JSON lacks', '[{"a":"NaN",\n"b":NaN}]', 2],
    ['a comment', '// made today\n[{"a":1}]', 1],
  ]) {
    it(`names the line of ${fault}`, () =>
      expectRefusal(text, { format: 'json' }, 'IMPORT_INVALID_JSON', line))
  }

  it('pollutes no prototype', async () => {
    const text = '{"a":1}\n{"_id":"x","__proto__":{"polluted":{"$date":5}}}'
    await expectRefusal(text, {}, 'IMPORT_RECORD_REFUSED', 2, '__proto__')
    expect(await docsOf('{"__proto__":{"polluted":1}}', { format: 'keyed' })).to.eql([
      { id: '__proto__', polluted: 1 },
    ])
    expect({}.polluted).to.equal(undefined)
  })
})
