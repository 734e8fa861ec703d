import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { afterTest, project, writeFiles } from '../support/app.js'
import { launch, startWaypost, WAYPOST, waypost } from '../support/cli.js'
import { createPostgresDatabase, requirePostgres } from '../support/postgres.js'

const migration = (name) => `export const up = (db) => db.collection('${name}').insert({})
  export const down = (db) => db.collection('${name}').drop()`

/** An app whose map is broken, which no command here should notice. */
function dataApp(files) {
  const cwd = project({
    'app/routes.js': "throw new Error('The map was loaded')",
    'app/models/post.js': `import { Resource, z } from 'waypost'
      export default class Post extends Resource.define('posts', {
        attributes: { title: z.string().min(1), views: z.int().default(0), note: z.string().optional() },
        hidden: ['note'],
        indexes: [{ on: ['title'], unique: true }],
      }) {}`,
    'app/seeds.js': `import Post from './models/post.js'
      setInterval(() => {}, 1000)
      export default async () => { for (const title of ['One', 'Two']) await Post.insert({ title, note: 'private' }) }`,
    ...files,
  })
  const run = (args, options) => waypost(args, { cwd, ...options })
  async function ok(args, options) {
    const { code, stdout, output } = await run(args, options)
    expect(code, output).to.equal(0)
    return stdout
  }
  async function refused(args, options) {
    const { code, stderr } = await run(args, options)
    expect(code).to.equal(1)
    expect(stderr).not.to.match(/^\s+at /m)
    return stderr
  }
  const status = async (options) => JSON.parse(await ok('db status --json', options))
  const sizes = async (options) =>
    Object.fromEntries((await status(options)).collections.map(({ name, documents }) => [name, documents]))
  return { cwd, run, ok, refused, status, sizes }
}

describe('waypost db', () => {
  it('migrates, reports what was done before a failure, and rolls back', async () => {
    const { cwd, run, ok, status } = dataApp({
      'app/migrations/1-a.js': migration('a'),
      'app/migrations/2-b.js': "export function up() { throw new Error('Not yet') }",
    })
    const states = async () => (await status()).migrations.map(({ state }) => state)
    expect(await states()).to.eql(['pending', 'pending'])
    const failed = await run('db migrate')
    expect([failed.code, failed.stdout]).to.eql([1, 'Migrated 1-a\n'])
    expect(failed.stderr).to.match(/^MIGRATION_FAILED app\/migrations\/2-b.js.*Not yet\n$/)

    writeFiles(cwd, { 'app/migrations/2-b.js': migration('b') })
    expect(await ok('db migrate', { cwd: join(cwd, 'app/models') })).to.equal('Migrated 2-b\n')
    expect(await ok('db migrate')).to.equal('No migration is pending.\n')
    expect(await ok('db status')).to.match(/2-b +applied/)
    expect(await ok('db rollback --steps 5')).to.equal('Rolled back 2-b\nRolled back 1-a\n')
    expect(await states()).to.eql(['pending', 'pending'])
  })

  it('seeds all or nothing, and ends though the app keeps a timer', async () => {
    const { cwd, ok, refused, sizes } = dataApp()
    expect(await ok('db seed')).to.include('2 documents')
    await ok(['console', '--eval', "Post.deleteOne({ title: 'One' })"])
    expect(await refused('db seed')).to.match(/app\/seeds.js:3 .*Title/)
    expect(await sizes()).to.eql({ posts: 1 })
    rmSync(join(cwd, 'app/seeds.js'))
    expect(await refused('db seed')).to.include('CLI_NO_SEEDS')
  })

  it('backs up to a file that is a database, and replaces none unasked', async () => {
    const { cwd, ok, refused, sizes } = dataApp({ 'notes.txt': 'mine' })
    await ok('db seed')
    await ok('db backup')
    const [name] = readdirSync(join(cwd, 'storage/backups'))
    expect(await sizes({ env: { DATABASE_URL: `sqlite:storage/backups/${name}` } })).to.eql({ posts: 2 })
    expect(await refused('db backup notes.txt')).to.include('--force')
    expect(readFileSync(join(cwd, 'notes.txt'), 'utf8')).to.equal('mine')
    for (const command of ['backup', 'export posts'])
      expect(await refused(`db ${command} storage/app.db --force`)).to.include('the database itself')
    await ok('db backup notes.txt --force')
    await ok('db backup nightly/')
    expect(readdirSync(join(cwd, 'nightly'))).to.have.length(1)
  })

  it('does not report the backup, export or copy of a database that is not there', async () => {
    const { cwd, refused } = dataApp()
    for (const command of [
      'backup',
      'export posts out.json',
      'copy sqlite:new.db',
      'copy --from sqlite:typo.db sqlite:new.db',
    ])
      expect(await refused(`db ${command}`)).to.include('CLI_NO_DATABASE')
    expect(['storage', 'typo.db', 'new.db'].filter((name) => existsSync(join(cwd, name)))).to.eql([])
  })

  it("imports through a collection's model, all or nothing, and exports", async () => {
    const { cwd, ok, refused, sizes } = dataApp({
      'good.csv': 'Name;views;junk;note\nOne;3;x;private\nTwo;4;y;private\n',
      'bad.csv': 'title,views\nThree,1\nFour,many\n',
    })
    expect(await ok('db import posts good.csv --rename Name=title --rename junk=')).to.equal(
      'Imported 2 documents into posts\n',
    )
    expect(await refused('db import posts bad.csv')).to.match(/bad.csv:3.*many/)
    expect(await refused('db import post good.csv')).to.include("Did you mean 'posts'?")
    expect(await refused('db import posts missing.csv')).to.include('missing.csv')
    expect(await refused('db export psots')).to.include("Did you mean 'posts'?")
    await ok('db import people - --format csv --type age=integer', { input: 'name,age\nAnn,40\n' })
    expect(await sizes()).to.eql({ people: 1, posts: 2 })

    expect(JSON.parse(await ok('db export people'))).to.eql({ id: 1, name: 'Ann', age: 40 })
    expect(await ok('db export posts --no-hidden'))
      .to.include('Two')
      .and.not.include('private')
    await ok('db export posts out.csv --fields title,views')
    expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).to.match(/title,views\s+One,3\s+Two,4/)
    expect(await refused('db export posts out.csv')).to.include('--force')
  })

  it('exports what is stored while a migration has yet to bring it in line with the model', async () => {
    const { cwd, ok } = dataApp({
      'app/migrations/1-old.js': `export const up = (db) =>
        db.collection('posts').insertMany([{ title: 'Twin', text: 'Old' }, { title: 'Twin', text: 'Older' }])`,
    })
    await ok('db migrate')
    writeFiles(cwd, { 'app/migrations/2-mend.js': 'export function up() {}' })
    expect(await ok('db export posts --format csv')).to.match(/id,title,text\s+1,Twin,Old\s+2,Twin,Older/)
  })

  it('finishes its work when nobody reads its output', async () => {
    const names = ['1-a', '2-b', '3-c']
    const slowly = 'export const up = () => new Promise((resolve) => setTimeout(resolve, 20))'
    const { cwd, ok, status } = dataApp(
      Object.fromEntries(names.map((name) => [`app/migrations/${name}.js`, slowly])),
    )
    async function unread(args) {
      const running = startWaypost(args, { cwd })
      running.child.stdout.destroy()
      expect(await running.ended).to.include({ code: 0, stderr: '' })
    }
    await unread('db migrate')
    expect((await status()).migrations.map(({ state }) => state)).to.eql(names.map(() => 'applied'))
    await ok('db seed')
    await unread('db export posts')
  })

  it('exits 1 with one line when its output cannot be written', async function () {
    if (!existsSync('/dev/full')) this.skip()
    const { cwd, ok } = dataApp()
    await ok('db seed')
    for (const command of ['status', 'export posts']) {
      const line = ['-c', `"$0" "$1" db ${command} > /dev/full`, process.execPath, WAYPOST]
      const { code, stderr } = await launch('sh', line, { cwd }).ended
      expect(code).to.equal(1)
      expect(stderr).to.match(/^[A-Z_]+ .*no space left.*\n$/)
    }
  })

  it('shows the progress of a long import, and undoes it on Ctrl-C', async () => {
    const { cwd, sizes } = dataApp()
    const running = startWaypost('db import rows - --format jsonl', { cwd, input: null })
    running.child.stdin.write('{"text":"A row that is long enough to fill a chunk or two"}\n'.repeat(20_000))
    await running.printed(/Importing rows {2}[\d,]+ documents/)
    const { code, stderr } = await running.stop('SIGINT')
    expect(code).to.equal(1)
    expect(stderr).to.include('CLI_INTERRUPTED')
    expect(await sizes()).not.to.have.property('rows')
  })

  it('copies SQLite to PostgreSQL with ids and indexes, and only into an empty database', async function () {
    requirePostgres(this)
    const { url, drop } = await createPostgresDatabase()
    afterTest(drop)
    const { ok, refused, status } = dataApp({ 'app/migrations/1-a.js': migration('a') })
    await ok('db seed')
    await ok(['console', '--eval', 'Post.delete(2)'])
    expect(await ok(['db', 'copy', url])).to.match(/posts +1 document\n/)

    const moved = { env: { DATABASE_URL: url } }
    const [before, after] = [await status(), await status(moved)]
    expect(after).to.deep.include({ collections: before.collections, migrations: before.migrations })
    expect(after.store).to.match(/postgres/)
    expect(await ok(['console', '--eval', "(await Post.insert({ title: 'Three' })).id"], moved)).to.equal(
      '3\n',
    )
    expect(await refused(['db', 'copy', url])).to.include('COPY_TARGET_NOT_EMPTY')
  })
})

describe('waypost console', () => {
  it('runs a script with the models, and prints its last value', async () => {
    const { ok } = dataApp()
    const input =
      "const post = await Post.insert({ title: 'Piped' })\nawait post.update({ views: 2 })\nPost.find({ views: 2 })\n"
    expect(await ok('console', { input })).to.match(/title: 'Piped'/)
    expect(await ok(['console', '--eval', "db.collection('posts').count()"])).to.equal('1\n')
  })

  it('exits 1 for a script that fails', async () => {
    const { refused } = dataApp()
    expect(await refused(['console', '--eval', 'Post.insert({})'])).to.include('Title is required')
    expect(await refused(['console', '--eval', 'Psot.count()'])).to.include('Psot is not defined')
    expect(await refused(['console', '--eval', 'Post.count('])).to.include('Unexpected end')
  })
})

describe('waypost test', () => {
  const TEST = (wanted) => `import assert from 'node:assert'
    import { it } from 'node:test'
    import { createApp } from 'waypost'
    it('opens ${wanted}', async () => {
      const app = await createApp()
      const { store }: { store: string } = await app.db.status()
      await app.close()
      assert.equal(store, '${wanted}')
    })`

  it('runs TypeScript tests away from the real database, and exits as they do', async () => {
    const { run, ok, refused } = dataApp({
      '.env': 'DATABASE_URL=sqlite:real.db',
      'app/routes.js': "import { defineRoutes } from 'waypost'\nexport default defineRoutes(() => {})",
      'test/passing.test.ts': TEST('memory'),
      'test/deep/failing.test.ts': TEST('sqlite'),
    })
    const all = await run('test')
    expect(all.code).to.equal(1)
    expect(all.stdout).to.include('pass 1').and.include('fail 1')
    await ok('test test/passing.test.ts')
    await ok('test --grep memory')
    expect(await refused('test nowhere')).to.include('CLI_NO_TESTS')
  })
})
