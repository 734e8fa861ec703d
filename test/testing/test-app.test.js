import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { testApp } from 'waypost/testing'
import { afterTest, failureOf, project, routesFile } from '../support/app.js'
import { createPostgresDatabase, requirePostgres, sql } from '../support/postgres.js'
import { context, testProject } from './support.js'

const FILES = {
  'app/config.js': "export default { database: 'sqlite:from-config.db' }",
  'app/models/note.js': `import { Resource, z } from 'waypost'
    export default class Note extends Resource.define('notes', { attributes: { text: z.string() } }) {}`,
  'app/routes.js': `import Note from './models/note.js'\n${routesFile("this.resource('notes', { resource: Note })")}`,
  'app/migrations/1-plans.js': "export const up = (db) => db.collection('plans').insert({})",
  'app/seeds.js': "import Note from './models/note.js'\nexport default () => Note.insert({ text: 'Seeded' })",
}

async function expectFreshEachTime(options) {
  const root = project(FILES)
  const statuses = []
  for (const text of ['first', 'second']) {
    const { client, db, close } = await testApp(context, { root, ...options })
    expect((await client.post('/notes', { json: { text } })).body.note).to.include({ id: 1, text })
    expect(await db.collection('plans').count()).to.equal(1)
    statuses.push(await db.status())
    await close()
  }
  return { root, status: statuses[0] }
}

describe('testApp', () => {
  it('gives each test a fresh, migrated database, whatever the config and DATABASE_URL say', async () => {
    const { env } = process
    afterTest(() => (process.env = env))
    process.env = { ...env, DATABASE_URL: 'sqlite:from-environment.db' }
    const { root, status } = await expectFreshEachTime({ database: undefined })
    expect(status.store).to.equal('memory')
    expect(
      ['from-config.db', 'from-environment.db', 'storage'].filter((name) => existsSync(join(root, name))),
    ).to.eql([])
  })

  it('makes a SQLite file of its own, never the one named, and deletes it', async () => {
    const { root, status } = await expectFreshEachTime({ database: 'sqlite:named.db' })
    expect(status.store).to.equal('sqlite')
    expect([status.location, join(root, 'named.db')].filter(existsSync)).to.eql([])
  })

  it('makes a PostgreSQL database of its own, never the one named, and drops it', async function () {
    requirePostgres(this)
    const { url, drop } = await createPostgresDatabase()
    afterTest(drop)
    const { status } = await expectFreshEachTime({ database: url })
    const [name] = /waypost_test_\w+/.exec(status.location)
    expect(url).not.to.include(name)
    expect(await sql(url, `SELECT 1 FROM pg_database WHERE datname = '${name}'`)).to.eql([])
  })

  it('runs the seeds when asked', async () => {
    const { client } = await testProject(FILES, { seed: true })
    expect((await client.get('/notes.json')).body.notes.map(({ text }) => text)).to.eql(['Seeded'])
  })

  it('refuses to open an app twice at once, but can after a failure to start', async () => {
    const root = project(FILES)
    expect((await failureOf(testApp({ root, database: 'redis://x' }))).code).to.equal('TEST_BAD_DATABASE')
    await testApp({ onTestFinished: afterTest }, { root })
    expect((await failureOf(testApp({ root }))).code).to.equal('TEST_APP_STILL_OPEN')
  })
})
