import { expect } from 'chai'
import { docsOf, expectRefusal } from './transfers.js'

describe('importDocuments: the types of CSV cells', () => {
  const column = (cells, delimiter = ';') =>
    ['k', ...cells].map((cell, at) => (at ? `x${delimiter}${cell}` : `k${delimiter}v`)).join('\n')
  const read = async (type, cells, options, delimiter) =>
    (await docsOf(column(cells, delimiter), { types: { v: type }, ...options })).map((doc) => doc.v)
  const refuses = (type, cells, options, code, ...words) =>
    expectRefusal(
      column(cells),
      { types: { v: type }, ...options },
      code,
      cells.length + 1,
      cells.at(-1),
      ...words,
    )

  it('never goes by the look of a value', async () => {
    const [doc] = await docsOf('a,b,c,d,e\n007,true,2024-01-31,1.5,[1]')
    expect(doc).to.eql({ id: 1, a: '007', b: 'true', c: '2024-01-31', d: '1.5', e: '[1]' })
  })

  it('reads numbers as people write them', async () => {
    const cells = [
      '007',
      '+1.5',
      '1e3',
      '−2',
      '(3.25)',
      '4-',
      '1,234.5',
      '1\u00a0234',
      '12,34,567',
      '１２',
      '.5',
      '',
    ]
    expect(await read('number', cells)).to.eql([
      7,
      1.5,
      1000,
      -2,
      -3.25,
      -4,
      1234.5,
      1234,
      1234567,
      12,
      0.5,
      undefined,
    ])
  })

  it('settles 1.234 by the other numbers, the delimiter or the option, and otherwise asks', async () => {
    expect(await read('number', ['1.234', '1,5'])).to.eql([1234, 1.5])
    expect(await read('number', ['1.234', '1.5'])).to.eql([1.234, 1.5])
    expect(await read('number', ['1.234'], {}, ',')).to.eql([1.234])
    expect(await read('number', ['1.234'], { decimal: ',' })).to.eql([1234])
    await refuses('number', ['1.234'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'decimal')
    await refuses('number', ['1,234'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'decimal')
    await refuses('number', ['1.5', '1,5'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'decimal')
  })

  it('refuses what is not a number, or would not stay the same number', async () => {
    for (const cell of ['n/a', 'NaN', '0x10', '12 kg', '1,2,3', '#DIV/0!'])
      await refuses('number', [cell], {}, 'IMPORT_INVALID_VALUE')
    await refuses('integer', ['1.5'], {}, 'IMPORT_INVALID_VALUE', 'whole')
    await refuses('integer', ['9007199254740993'], {}, 'IMPORT_INEXACT_NUMBER', "'string'")
    await refuses('number', ['1e999'], {}, 'IMPORT_INEXACT_NUMBER')
  })

  it('reads booleans and JSON', async () => {
    expect(await read('boolean', ['TRUE', 'no', '1', 'f'])).to.eql([true, false, true, false])
    expect(await read('json', ['[1]', '{"$date":"2024-01-31"}', 'null'])).to.eql([
      [1],
      new Date('2024-01-31'),
      null,
    ])
    await refuses('boolean', ['maybe'], {}, 'IMPORT_INVALID_VALUE')
    await refuses('json', ['a, b'], {}, 'IMPORT_INVALID_VALUE')
  })

  it('reads dates that can mean one thing', async () => {
    const days = ['2024-01-31', '2024/1/31', '31.01.2024', '31 Jan 2024', 'January 31, 2024']
    expect(await read('date', days)).to.eql(days.map(() => new Date('2024-01-31')))
    const times = ['2024-01-31T09:30:00Z', '2024-01-31 15:00+05:30', '2024-01-31 04:30:00.000000-05']
    expect(await read('date', times)).to.eql(times.map(() => new Date('2024-01-31T09:30Z')))
    for (const cell of ['2023-02-29', '2024-13-01', '45322', '1/2/24', '2024-01-31T25:00Z'])
      await refuses('date', [cell], {}, 'IMPORT_INVALID_VALUE')
  })

  it('settles 01/02/2024 by the other dates or the option, and otherwise asks', async () => {
    expect((await read('date', ['01/02/2024', '13/02/2024']))[0]).to.eql(new Date('2024-02-01'))
    expect(await read('date', ['01/02/2024'], { dateOrder: 'mdy' })).to.eql([new Date('2024-01-02')])
    await refuses('date', ['01/02/2024'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'dateOrder')
    await refuses('date', ['13/02/2024', '02/13/2024'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'dateOrder')
  })

  it('needs a time zone for a time with no offset', async () => {
    const paris = { timeZone: 'Europe/Paris' }
    expect(await read('date', ['2024-01-31 12:30 AM', '2024-07-01 9:30 pm'], paris)).to.eql([
      new Date('2024-01-30T23:30Z'),
      new Date('2024-07-01T19:30Z'),
    ])
    await refuses('date', ['2024-01-31 09:30'], {}, 'IMPORT_AMBIGUOUS_VALUE', 'timeZone')
    await refuses('date', ['2024-03-31 02:30'], paris, 'IMPORT_AMBIGUOUS_VALUE', 'skipped')
    await refuses('date', ['2024-10-27 02:30'], paris, 'IMPORT_AMBIGUOUS_VALUE', 'twice')
  })

  it('keeps the id 007 from becoming 7', async () => {
    await expectRefusal('id,a\n007,x', {}, 'IMPORT_AMBIGUOUS_VALUE', 2, '007', "id: 'string'")
    for (const [text, options] of [
      ['id,a\n007,x', { types: { id: 'string' } }],
      ['id:string,a\n007,x'],
      ['_id,a\n007,x'],
    ]) {
      expect(await docsOf(text, options)).to.eql([{ id: '007', a: 'x' }])
    }
  })

  it('matches headings to declared names, and refuses a type with no column', async () => {
    expect(await docsOf('Moon Count,x\n2,y', { types: { moonCount: 'integer' } })).to.eql([
      { id: 1, moonCount: 2, x: 'y' },
    ])
    await expectRefusal('moons,x\n2,y', { types: { mons: 'integer' } }, 'IMPORT_MISSING_COLUMN', 1, "'moons'")
  })
})
