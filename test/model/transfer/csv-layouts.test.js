import { expect } from 'chai'
import { docsOf, expectRefusal, load } from './transfers.js'

describe('importDocuments: the layout of a CSV file', () => {
  const planets = [
    { id: 1, name: 'Mars', star: 'Sun' },
    { id: 2, name: 'Kepler b', star: 'Kepler' },
  ]

  for (const [layout, text] of Object.entries({
    'CRLF and no last line end': 'name,star\r\nMars,Sun\r\nKepler b,Kepler',
    'mixed line ends': 'name,star\rMars,Sun\r\nKepler b,Kepler\n',
    semicolons: 'name;star\nMars;Sun\nKepler b;Kepler\n',
    tabs: 'name\tstar\nMars\tSun\nKepler b\tKepler\n',
    'a sep= line': 'sep=^\r\nname^star\r\nMars^Sun\r\nKepler b^Kepler\r\n',
    'blank rows': '\n,\nname,star\n\nMars,Sun\n  \n,\nKepler b,Kepler\n,\n\n',
    'space around cells': 'name , star\n Mars , "Sun" \nKepler b, Kepler\n',
    'empty columns at both ends': ',name,star,\n,Mars,Sun,\n,Kepler b,Kepler,,\n',
    'every cell in quotes': '"name","star","note"\n"Mars","Sun",""\n"Kepler b","Kepler",""\n',
    'an ID column': 'ID,name,star\n1,Mars,Sun\n2,Kepler b,Kepler\n',
  })) {
    it(`reads ${layout}`, async () => expect(await load(text)).to.eql({ docs: planets, warnings: [] }))
  }

  for (const title of [
    'Planets',
    'Planets;',
    '"Planets";\n;',
    'Planets, by size',
    '# Source: a, b\n# Made: today',
  ]) {
    it(`skips the title ${JSON.stringify(title)}, and says so`, async () => {
      const { docs, warnings } = await load(`${title}\nname;star\nMars;Sun\nKepler b;Kepler\n`)
      expect(docs).to.eql(planets)
      expect(warnings[0]).to.match(/^Line 1: .*title/)
    })
  }

  it('skips details that a blank row sets apart from a wider table', async () => {
    expect(await docsOf('Account,12\nMade,today\n\na,b,c\nx,y,z\n')).to.eql([
      { id: 1, a: 'x', b: 'y', c: 'z' },
    ])
  })

  it('starts at headerLine, whatever is above it', async () => {
    const text = '"an open quote\r\nx,y,z\r\nname,star\r\nMars,Sun\r\nKepler b,Kepler\r\n'
    expect(await load(text, { headerLine: 3 })).to.eql({ docs: planets, warnings: [] })
    await expectRefusal(text, { headerLine: 9 }, 'IMPORT_NO_HEADER', 9)
  })

  it('never takes a row of data for the header', async () => {
    await expectRefusal('Mars,2\nEarth,1\n', {}, 'IMPORT_NO_HEADER', 1, "'2'", 'fields')
    await expectRefusal(`${'a.'.repeat(5000)}a\nx`, {}, 'IMPORT_NO_HEADER', 1, 'too long')
    await expectRefusal('price\n1,5\n2,5\n', {}, 'IMPORT_NO_HEADER', 2)
    await expectRefusal('name\nLee, Ann\nBo\nCy\n', {}, 'IMPORT_RAGGED_ROW', 2)
    expect(await docsOf('Mars,Sun\nKepler b,Kepler', { fields: ['name', 'star'] })).to.eql(planets)
  })

  it('reads a single column, and a header with no rows', async () => {
    expect(await docsOf('name\n"a,b"\nc;d\ne\n')).to.eql(
      ['a,b', 'c;d', 'e'].map((name, at) => ({ id: at + 1, name })),
    )
    expect(await docsOf('name,star\n')).to.eql([])
  })

  it('keeps quotes, line ends and space within quotes, and tells empty text from no value', async () => {
    const docs = await docsOf('a,b,c,d,e\n" x ""y"",\r\nz ",5" nail,"",,end\n')
    expect(docs).to.eql([{ id: 1, a: ' x "y",\r\nz ', b: '5" nail', c: '', e: 'end' }])
  })

  it('asks when two delimiters fit equally', async () => {
    await expectRefusal('a;b,c\nx;y,z\n', {}, 'IMPORT_AMBIGUOUS_FORMAT', 1, 'delimiter')
    expect(await docsOf('a;b,c\nx;y,z\n', { delimiter: ';' })).to.eql([{ id: 1, a: 'x', 'b,c': 'y,z' }])
  })

  it('names the line of a ragged row, counting the lines within cells', async () => {
    await expectRefusal('a,b\r\n"x\r\ny",1\r\n\r\nx,y,z\r\n', {}, 'IMPORT_RAGGED_ROW', 5, "'z'")
    await expectRefusal('a,b\nx,y\nx\n', {}, 'IMPORT_RAGGED_ROW', 3, 'shortRows')
    expect(await docsOf('a,b\nx\n', { shortRows: true })).to.eql([{ id: 1, a: 'x' }])
  })

  it('does not let a lost quote swallow rows', async () => {
    await expectRefusal('a,b\nx,y\nx,"y\nx,y\n', {}, 'IMPORT_INVALID_CSV', 3, 'never closed')
    await expectRefusal('a,b\nx,"y\nx,"z"\n', {}, 'IMPORT_INVALID_CSV', 2)
  })

  it('refuses columns that clash or have no name, until they are named', async () => {
    await expectRefusal('a,b,a\nx,y,z', {}, 'IMPORT_DUPLICATE_FIELD', 1, "'a'")
    await expectRefusal('a,a.b\nx,y', {}, 'IMPORT_DUPLICATE_FIELD', 1)
    await expectRefusal(',a,b\nx,y,z', {}, 'IMPORT_NO_HEADER', 2, 'column 1')
    const named = [{ id: 1, n: 'x', a: 'y' }]
    expect(await docsOf('a,a\nx,y', { headerLine: 1, fields: ['n', 'a'] })).to.eql(named)
    expect(await docsOf(',a,b\nx,y,z', { rename: { '': 'n', b: false } })).to.eql(named)
  })

  it('refuses a repeated header, and reports a row of totals', async () => {
    await expectRefusal('a,b\nx,y\na,b\nx,y\n', {}, 'IMPORT_INVALID_CSV', 3, 'header')
    expect((await load('name,n\nx,1\nTotal,1\n')).warnings[0]).to.match(/^Line 3: .*'Total'/)
  })

  it('nests dotted columns, and leaves other dots alone', async () => {
    expect(await docsOf('at.city,at.zip,No.\nOslo,0150,7')).to.eql([
      { id: 1, at: { city: 'Oslo', zip: '0150' }, 'No.': '7' },
    ])
  })

  it('pollutes no prototype', async () => {
    await expectRefusal('a,__proto__.polluted\nx,y', {}, 'IMPORT_UNKNOWN_FIELD', 1, '__proto__')
    const [doc] = await docsOf('constructor.prototype.polluted,toString\nx,y')
    expect(doc).to.eql({ id: 1, constructor: { prototype: { polluted: 'x' } }, toString: 'y' })
    expect({}.polluted).to.equal(undefined)
  })
})
