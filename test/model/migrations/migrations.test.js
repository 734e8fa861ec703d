import { expect } from 'chai'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { migrate, migrationStatus, rollback } from 'waypost/model'
import { loadMigrations } from '../../../dist/model/migrations/load-migrations.js'
import { project } from '../../support/app.js'
import { afterTest, codeOf, failureOf, inMemory, onEachStore } from '../resource/setup.js'

const step = (name) => ({
  name,
  up: (db) => db.collection('runs').insert({ name }),
  down: (db) => db.collection('runs').deleteMany({ name }),
})
const runs = async (db) => (await db.collection('runs').find()).map(({ name }) => name)

onEachStore('migrations', (the) => {
  it('run once, in the order of their names', async () => {
    const list = [step('10-c'), step('9-b'), step('001-a')]
    const results = await Promise.all([migrate(the.db, list), migrate(the.db, list)])
    expect(results.flat()).to.eql(['001-a', '9-b', '10-c'])
    expect(await migrate(the.db, [...list, step('2-late')])).to.eql(['2-late'])
    expect(await runs(the.db)).to.eql(['001-a', '9-b', '10-c', '2-late'])
  })

  it('undo the one that fails, indexes included, and stop there', async () => {
    const up = async (db) => {
      await step('half').up(db)
      await db.collection('runs').ensureIndex('name')
      throw new Error('broken')
    }
    const error = await failureOf(migrate(the.db, [step('1'), { name: '2', up }, step('3')]))
    expect(error.message).to.match(/^MIGRATION_FAILED.*'2'.*broken/)
    expect([await runs(the.db), await the.db.collection('runs').indexes()]).to.eql([['1'], []])
    expect(await migrate(the.db, [step('1'), step('2'), step('3')])).to.eql(['2', '3'])
  })

  it('roll back in the reverse of the order they ran in', async () => {
    const list = [step('1'), step('2'), step('3')]
    await migrate(the.db, [list[0], list[2]])
    await migrate(the.db, list)
    expect(await rollback(the.db, list)).to.eql(['2'])
    expect(await runs(the.db)).to.eql(['1', '3'])
    expect(await rollback(the.db, list, { steps: 5 })).to.eql(['3', '1'])
    expect(await rollback(the.db, list)).to.eql([])
  })
})

inMemory('migrations', (the) => {
  it('report their status', async () => {
    await migrate(the.db, [step('1'), step('2')])
    const status = await migrationStatus(the.db, [step('3'), step('2')])
    expect(status.map(({ name, state }) => `${name} ${state}`)).to.eql([
      '1 missing',
      '2 applied',
      '3 pending',
    ])
    expect(status[1].appliedAt).to.be.a('date')
  })

  it('roll back nothing unless every step can be', async () => {
    const list = [{ ...step('1'), down: undefined }, step('2')]
    await migrate(the.db, list)
    expect(await codeOf(rollback(the.db, list, { steps: 2 }))).to.equal('MIGRATION_IRREVERSIBLE')
    expect(await codeOf(rollback(the.db, [list[1]], { steps: 2 }))).to.equal('MIGRATION_MISSING')
    expect(await codeOf(rollback(the.db, list, { steps: -1 }))).to.equal('MIGRATION_INVALID')
    expect(await codeOf(migrate(the.db, [step('3'), step('3')]))).to.equal('MIGRATION_INVALID')
    expect(await runs(the.db)).to.eql(['1', '2'])
  })

  it('load from files, and name the file that is wrong', async () => {
    const insert = (name) => `(db) => db.collection('runs').insert({ name: '${name}' })`
    const root = project({
      'good/2-b.cjs': `module.exports = { up: ${insert('b')} }`,
      'good/1-a.js': `export const up = ${insert('a')}`,
      'bad/1-a.js': 'export function upp() {}',
    })
    const load = (folder) => loadMigrations(join(root, folder))
    expect(await migrate(the.db, await load('good'))).to.eql(['1-a', '2-b'])
    expect([await runs(the.db), await load('none')]).to.eql([['a', 'b'], []])
    expect((await failureOf(migrate(the.db, await load('bad')))).message).to.match(
      /^MIGRATION_INVALID .*1-a\.js/,
    )
  })
})

onEachStore(
  'processes that start at once',
  (the) => {
    it('run each migration once, and all get their indexes', async function () {
      this.timeout(60_000)
      const children = [1, 2, 3].map(() => fork(new URL('boot.js', import.meta.url), [the.url]))
      afterTest(() => children.forEach((child) => child.kill()))
      const exits = Promise.all(children.map((child) => once(child, 'exit')))
      const messages = () => Promise.all(children.map(async (child) => (await once(child, 'message'))[0]))
      await messages()
      for (const child of children) child.send('go')
      const results = await messages()
      await exits
      expect(results.flatMap(({ ran }) => ran)).to.eql(['1-a', '2-b'])
      expect(results.map(({ count }) => count)).to.eql([2, 2, 2])
      expect(await the.db.collection('runs').indexes()).to.have.length(2)
    })
  },
  ['sqlite', 'postgres'],
)
