import { gzipSync } from 'node:zlib'
import { expect } from 'chai'
import iconv from 'iconv-lite'
import { docsOf, expectRefusal, load } from './transfers.js'

describe('importDocuments: encodings', () => {
  const name = 'Zoë 日本 🙂'
  const files = { csv: `name\r\n${name}\r\n`, json: `[{"name":"${name}"}]`, jsonl: `{"name":"${name}"}\r\n` }

  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']) {
    it(`reads ${encoding} by its byte-order mark, a byte at a time`, async () => {
      for (const text of Object.values(files)) {
        const bytes = [...iconv.encode(text, encoding, { addBOM: true })].map((byte) => Buffer.of(byte))
        expect(await load(bytes)).to.eql({ docs: [{ id: 1, name }], warnings: [] })
      }
    })
  }

  it('reads UTF-16 that has no mark', async () => {
    for (const encoding of ['utf-16le', 'utf-16be']) {
      expect(await docsOf(iconv.encode(files.csv, encoding))).to.eql([{ id: 1, name }])
    }
  })

  it('reads Western text as Windows-1252, and says so', async () => {
    const names = ['Zoë “Größe” – 5 €', 'São João, ação', 'l’été à Besançon', 'Hämeenlinna']
    const text = `name;n\n${names.map((one) => `${one};1\n`).join('')}`
    const { docs, warnings } = await load(iconv.encode(text, 'windows-1252'))
    expect(docs.map((doc) => doc.name)).to.eql(names)
    expect(warnings).to.have.length(1)
    expect(warnings[0]).to.match(/^Line 2: .*Windows-1252.*Zoë/)
  })

  it('finds Windows-1252 far into a file that starts as ASCII', async () => {
    const text = `name\n${`${'a'.repeat(999)}\n`.repeat(200)}café\n`
    expect((await docsOf(iconv.encode(text, 'windows-1252'))).at(-1).name).to.equal('café')
  })

  for (const [encoding, word] of Object.entries({
    'windows-1251': 'Москва',
    'windows-1250': 'Wrocław',
    'windows-1254': 'Eskişehir',
    shift_jis: '東京',
    gbk: '北京',
    'euc-kr': '서울',
    macintosh: 'München',
  })) {
    it(`does not take ${encoding} for Windows-1252, and reads it when it is named`, async () => {
      const bytes = iconv.encode(`city\nOslo\n${word}\n`, encoding)
      await expectRefusal(bytes, {}, 'IMPORT_BAD_ENCODING', 3, 'encoding:')
      expect((await docsOf(bytes, { encoding }))[1].city).to.equal(word)
    })
  }

  it('names the line of a stray byte in a UTF-8 file', async () => {
    const bytes = (filler) => Buffer.concat([Buffer.from(`name\nZoë\n${filler}\ncaf`), Buffer.of(0xe9, 10)])
    await expectRefusal(bytes('x'), {}, 'IMPORT_BAD_ENCODING', 4, 'caf')
    await expectRefusal(bytes('x'.repeat(100_000)), {}, 'IMPORT_BAD_ENCODING', 4, 'caf')
    await expectRefusal(bytes('x'), { encoding: 'utf-8' }, 'IMPORT_BAD_ENCODING', 4)
  })

  it('keeps characters whole across the blocks of a long file', async () => {
    for (const pad of ['', 'a', 'aa', 'aaa']) {
      const text = pad + '🙂'.repeat(40_000)
      expect((await docsOf(Buffer.from(`text\n${text}`)))[0].text).to.equal(text)
    }
  })

  it('refuses what is not text, or is cut inside a character', async () => {
    await expectRefusal(gzipSync('a,b'), {}, 'IMPORT_NOT_TEXT', undefined, 'gzip')
    await expectRefusal(Buffer.from('PK\x03\x04...'), {}, 'IMPORT_NOT_TEXT', undefined, 'workbook')
    await expectRefusal('name\na\0b', {}, 'IMPORT_NOT_TEXT', 2)
    await expectRefusal(Buffer.from('\ufeffa\nbc', 'utf16le').subarray(0, -1), {}, 'IMPORT_BAD_ENCODING', 2)
    await expectRefusal('a\nb', { encoding: 'klingon' }, 'DATABASE_INVALID_ARGUMENT', undefined, 'klingon')
  })
})
