import { execFile } from 'node:child_process'
import { readFile, stat, writeFile } from 'node:fs/promises'
import { promisify } from 'node:util'
import { expect } from 'chai'
import { failureOf, useFolder } from './transfers.js'

const HEAP_MB = 48
const COUNT = 100_000

describe('import and export of a file larger than the heap', () => {
  const path = useFolder()

  function run(script) {
    const program = `
      import { copyDatabase, exportDocuments, importDocuments, openDatabase } from ${JSON.stringify(import.meta.resolve('waypost/model'))}
      const db = await openDatabase('sqlite:a.db')
      const things = db.collection('things')
      async function* rows(count) { for (let n = 0; n < count; n++) yield JSON.stringify({ n, text: 'é'.repeat(20).padEnd(700) + n }) }
      ${script}
      await db.close()`
    const flags = [`--max-old-space-size=${HEAP_MB}`, '--input-type=module', '-e', program]
    return promisify(execFile)(process.execPath, flags, { cwd: path() })
  }

  for (const format of ['json', 'jsonl', 'keyed', 'csv']) {
    it(`streams ${format} both ways`, async () => {
      const { stdout } = await run(`
        await importDocuments(things, rows(${COUNT}))
        await exportDocuments(things, 'out', { format: '${format}' })
        await importDocuments(db.collection('again'), 'out')
        console.log(await db.collection('again').count())`)
      expect(Number(stdout)).to.equal(COUNT)
      expect((await stat(path('out'))).size).to.be.above(HEAP_MB * 2 ** 20)
    })
  }

  it('streams a copy', async () => {
    const { stdout } = await run(`
      await importDocuments(things, rows(${COUNT}))
      const to = await openDatabase('sqlite:b.db')
      await copyDatabase(db, to)
      console.log(await to.collection('things').count())
      await to.close()`)
    expect(Number(stdout)).to.equal(COUNT)
  })

  it('leaves no half import and no half file when the process is killed', async () => {
    const die = "{ onProgress: ({ count }) => count >= 3000 && process.kill(process.pid, 'SIGKILL') }"
    expect((await failureOf(run(`await importDocuments(things, rows(5000), ${die})`))).signal).to.equal(
      'SIGKILL',
    )
    expect(Number((await run('console.log(await things.count())')).stdout)).to.equal(0)

    await writeFile(path('out.json'), 'good')
    const exporting = run(
      `await importDocuments(things, rows(5000)); await exportDocuments(things, 'out.json', ${die})`,
    )
    expect((await failureOf(exporting)).signal).to.equal('SIGKILL')
    expect(await readFile(path('out.json'), 'utf8')).to.equal('good')
  })
})
