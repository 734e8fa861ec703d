import { renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { project } from '../../support/app.js'
import { waypost } from '../../support/cli.js'
import { newApp } from './workbench.js'

const MAP = 'app/routes.ts'

describe('generate', function () {
  this.timeout(60_000)

  it('runs from the command line, in any folder of the app', async () => {
    const app = await newApp()
    const cwd = join(app.root, 'app/views')
    const made = await waypost('g route hooks/ping --method POST --path /ping', { cwd })
    expect(made.code, made.output).to.equal(0)
    expect(app.read(MAP)).to.include("this.post('/ping', 'hooks/ping')")
    const mistyped = await waypost('destroy scafold post', { cwd })
    expect(mistyped).to.include({ code: 2 })
    expect(mistyped.stderr).to.include('Did you mean scaffold?')
  })

  for (const [name, file, className, plural, list] of [
    ['person', 'person', 'Person', 'people', 'people'],
    ['people', 'person', 'Person', 'people', 'people'],
    ['news', 'news', 'News', 'news', 'newsList'],
    ['address', 'address', 'Address', 'addresses', 'addresses'],
    ['BlogPost', 'blog-post', 'BlogPost', 'blog-posts', 'blogPosts'],
    ['blog_post', 'blog-post', 'BlogPost', 'blog-posts', 'blogPosts'],
  ]) {
    it(`names the parts of '${name}'`, async () => {
      const app = await newApp()
      await app.generate(`scaffold ${name} title`)
      expect(app.read(`app/models/${file}.ts`)).to.include(`class ${className} extends`)
      expect(app.read(MAP)).to.include(`this.resource('${plural}', { resource: ${className} })`)
      expect(app.read(`app/views/${plural}/index.hbs`)).to.include(`{{#each ${list}}}`)
    })
  }

  it('uses the words that the config teaches', async () => {
    const config =
      "import { inflector } from 'waypost'\ninflector.irregular('blorp', 'blorpen')\nexport default {}\n"
    const app = await newApp({ files: { 'app/config.ts': config } })
    await app.generate('resource blorp')
    expect(app.read(MAP)).to.include("resource('blorpen'")
  })

  it('refuses bad and reserved names, fields and routes, and writes nothing', async () => {
    const app = await newApp()
    const refusals = {
      GENERATE_BAD_NAME: [
        '../post',
        '/etc/post',
        'a/../../post',
        'a\\post',
        'C:post',
        'a//b',
        '9lives',
        "o'brien",
        'café',
        'x'.repeat(300),
      ]
        .flatMap((name) => ['scaffold', 'route', 'step', 'migration'].map((kind) => `${kind} ${name}`))
        .concat('model admin/post'),
      GENERATE_RESERVED_NAME: [
        ...[
          'resource',
          'objects',
          'Date',
          'error',
          'constructor',
          'layout',
          'aux',
          'waypost_thing',
          'null',
        ].map((name) => `scaffold ${name}`),
        ...[
          'id',
          'created_at',
          'save',
          'changes',
          'constructor',
          'toString',
          'then',
          'delete:references',
        ].map((name) => `model post ${name}`),
        'step class',
      ],
      GENERATE_BAD_FIELD: [
        'title:strng',
        'a a',
        'user user:references',
        '__proto__',
        'a:enum',
        "a:enum=x,'y",
        'a:string:uniq',
        'a:list:unique',
        'a:text=x',
        'a:references=../b',
        'a:constructor',
      ].map((field) => `model post ${field}`),
      GENERATE_NAME_TAKEN: ['scaffold page title'],
      GENERATE_BAD_PARENT: ['scaffold posts/comment body'],
    }
    for (const [code, lines] of Object.entries(refusals))
      for (const line of lines) await app.refuses(code, () => app.generate(line))
    for (const flags of [{ path: "/a'b" }, { path: '/*rest/more' }, { path: '/../a' }, { on: 'member' }])
      await app.refuses('GENERATE_BAD_ROUTE', () => app.generate('route about', flags))
  })

  it('suggests a mistyped type', async () => {
    const app = await newApp()
    const detail = await app.refuses('GENERATE_BAD_FIELD', () => app.generate('model post title:strng'))
    expect(detail).to.include("Did you mean 'string'?")
  })

  it('does not write through a link that leads out of the app', async () => {
    const app = await newApp()
    symlinkSync(project({}), join(app.root, 'app/steps'), 'junction')
    await app.refuses('CLI_OUTSIDE_APP', () => app.generate('step audit'))
  })

  it('refuses to import a model into a map that is JavaScript', async () => {
    const app = await newApp()
    renameSync(join(app.root, MAP), join(app.root, 'app/routes.js'))
    await app.refuses('GENERATE_NEEDS_TYPESCRIPT', () => app.generate('scaffold post'))
  })

  it('refuses to write a second file of a name that the app has, in another language or spelling', async () => {
    for (const [file, line] of [
      ['app/routes/about.js', 'route about'],
      ['app/steps/require-admin.mjs', 'step require-admin'],
      ['app/steps/requireUser.ts', 'auth'],
      ['app/models/users.ts', 'auth'],
      ['app/models/post.js', 'model post title'],
      ['app/migrations/20200101000000-fill.js', 'migration fill'],
    ]) {
      const app = await newApp({ files: { [file]: 'export default {}' } })
      expect(await app.refuses('GENERATE_NAME_TAKEN', () => app.generate(line))).to.include(file)
    }
  })

  it('changes nothing if its record cannot be written', async () => {
    const app = await newApp({ files: { '.waypost': 'In the way' } })
    await app.refuses('CLI_WRITE_FAILED', () => app.generate('scaffold post title'))
  })

  it('overwrites only by force', async () => {
    const app = await newApp({ files: { 'app/views/posts/show.hbs': 'Mine' } })
    await app.refuses('CLI_FILE_CONFLICT', () => app.generate('scaffold post title'))
    expect(await app.generate('scaffold post title', { force: true })).to.include(
      'overwrite  app/views/posts/show.hbs',
    )
  })

  it('only shows the plan in a dry run', async () => {
    const app = await newApp()
    const before = app.snapshot()
    expect(await app.generate('auth', { dryRun: true })).to.include('update  app/routes.ts')
    expect(app.snapshot()).to.eql(before)
  })

  it('changes nothing the second time', async () => {
    const app = await newApp()
    for (const line of [
      'auth',
      'scaffold post title day:date user:references',
      'scaffold posts/comment body:text',
      'route posts/stats',
      'migration fill',
    ]) {
      await app.generate(line)
      const before = app.snapshot()
      await app.generate(line)
      expect(app.snapshot(), line).to.eql(before)
    }
  })

  it("prefers the app's own templates", async () => {
    const files = {
      'templates/scaffold/app/views/__folder__/index.hbs.eta': '<h1>Our <%= words.many %></h1>',
    }
    const app = await newApp({ files })
    await app.generate('scaffold blog_post title')
    expect(app.read('app/views/blog-posts/index.hbs')).to.equal('<h1>Our blog posts</h1>')
  })

  it('says what to do about a reference to a model that does not exist yet', async () => {
    const app = await newApp()
    expect(await app.generate('scaffold post author:references')).to.include(
      'waypost generate model author name',
    )
    expect(app.read('app/models/post.ts'))
      .to.include('authorId: z.int().optional()')
      .and.not.include('belongsTo')

    await app.generate('model author name')
    await app.generate('scaffold post author:references', { force: true })
    expect(app.read('app/models/post.ts')).to.include("author: belongsTo(() => Author, 'authorId')")
  })

  it('writes only the files of a route that the map has already', async () => {
    const app = await newApp()
    app.edit(MAP, (text) => text.replace("this.get('/'", "this.get('/old/:year', 'posts/archive')\n  $&"))
    const map = app.read(MAP)
    const output = await app.generate('route posts/archive')
    expect(output)
      .to.include('create  app/routes/posts/archive.ts')
      .and.include('create  app/views/posts/archive.hbs')
    expect(app.read(MAP)).to.equal(map)
  })

  it('says when the map keeps a scaffold to JSON', async () => {
    const app = await newApp()
    await app.generate('resource tag name')
    expect(await app.generate('scaffold tag', { force: true })).to.include('as JSON only')
  })

  it('stamps a migration so that it runs last', async () => {
    const app = await newApp({ files: { 'app/migrations/29990101000000-early.ts': '' } })
    expect(await app.generate('migration FillTitles')).to.include(
      'app/migrations/29990101000001-fill-titles.ts',
    )
  })
})
