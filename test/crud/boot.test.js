import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import ejs from 'ejs'
import express from 'express'
import express4 from 'express4'
import { createApp, map, openDatabase, Resource, z } from 'waypost'
import { afterTest, failureOf, listen, project } from '../support/app.js'
import { blog, blogFiles, elements, extending, MODELS } from './blog.js'

const POSTS = `this.resource('posts', { resource: Post })`
const migration = (work) => `export async function up(db) { ${work} }`

async function boot(root, options) {
  const app = await createApp({
    root,
    environment: 'test',
    log: false,
    database: 'sqlite:app.db',
    ...options,
  })
  afterTest(() => app.close())
  return app
}

describe('Starting an app with models', () => {
  it('runs pending migrations once, before it builds indexes, unless told not to', async () => {
    const root = project(
      blogFiles(POSTS, {
        'app/migrations/001-twins.js': migration(
          `await db.collection('posts').insertMany([{ slug: 'a' }, { slug: 'a' }])`,
        ),
        'app/migrations/002-mend.js': migration(`await db.collection('posts').delete(2)`),
      }),
    )
    expect(
      await (await boot(root, { migrate: false, database: 'memory:' })).db.collection('posts').count(),
    ).to.equal(0)
    await (await boot(root)).close()
    expect(await (await boot(root)).db.collection('posts').count()).to.equal(1)
  })

  it('closes the database when a migration or an index fails', async () => {
    for (const work of [
      `await db.collection('a').insert({}); throw new Error('No')`,
      `await db.collection('posts').insertMany([{ slug: 'a' }, { slug: 'a' }])`,
    ]) {
      const root = project(
        blogFiles(POSTS, { 'app/migrations/001-bad.js': migration(`globalThis.migrated = db; ${work}`) }),
      )
      expect(await failureOf(boot(root))).to.have.property('code')
      expect(existsSync(join(root, 'app.db-wal'))).to.equal(false)
      expect((await failureOf(() => globalThis.migrated.collection('a').count())).code).to.match(/CLOSED/)
      delete globalThis.migrated
    }
  })

  it('binds a Resource that only the map names, and passes over other files among the models', async () => {
    const { api } = await blog('', {
      'app/models/constants.js': 'export default { most: 3 }',
      'app/routes.js': `import { defineRoutes, Resource, z } from 'waypost'
        const Note = Resource.define('notes', { attributes: { text: z.string() } })
        export default defineRoutes((map) => map.resource('notes', { resource: Note }))`,
    })
    expect((await api.post('/notes', { json: { text: 'Hi' } })).status).to.equal(201)
  })

  const letters = `${MODELS}
    export class Letter extends Resource.define('letters', { attributes: { fromId: z.int(), toId: z.int() } }) {
      static relations = { from: belongsTo(() => User, 'fromId'), to: belongsTo(() => User, 'toId') }
    }`
  const within = (parent, child) => `this.resource(${parent}, (inner) => inner.resource(${child}))`
  const mistakes = [
    ['CRUD_BAD_PARAM', "Did you mean 'slug'?", `this.resource('posts', { resource: Post, param: 'slugg' })`],
    ['CRUD_BAD_PARAM', 'visible', `this.resource('users', { resource: User, param: 'token' })`],
    [
      'CRUD_BAD_INCLUDE',
      "Did you mean 'user'?",
      `this.resource('posts', { resource: Post, include: 'comments.usr' })`,
    ],
    [
      'CRUD_BAD_NESTING',
      'Add belongsTo(() => Post',
      within(`'posts', { resource: Post }`, `'profiles', { resource: Profile }`),
    ],
    ['CRUD_BAD_NESTING', "'shopId'", within(`'shops'`, `'posts', { resource: Post }`)],
    [
      'CRUD_BAD_NESTING',
      'several ways',
      within(`'users', { resource: User }`, `'letters', { resource: models.Letter }`),
    ],
    [
      'CRUD_BAD_NESTING',
      'no foreign key',
      within(`'posts', { resource: Post }`, `'commenters', { resource: User }`),
    ],
    [
      'CRUD_BAD_NESTING',
      'shallow',
      within(`'posts', { resource: Post }`, `'commenters', { resource: User, only: 'show', shallow: true }`),
    ],
    ['CRUD_NO_RESOURCE', '/lone', `this.get('/lone')`],
  ]
  for (const [code, words, body] of mistakes) {
    it(`stops with ${code} (${words}) at the line of the map`, async () => {
      const files = { 'app/models/all.js': letters, 'app/routes/lone.js': extending('ShowRoute', '') }
      const error = await failureOf(boot(project(blogFiles(body, files))))
      expect(error.code).to.equal(code)
      expect(error.message).to.include('routes.js:4').and.include(words)
    })
  }
})

describe('Default routes under a prefix', () => {
  it('carry it in forms, redirects, Location and page links', async () => {
    const { app } = await blog(POSTS, {
      'app/views/posts/index.hbs': '{{#formFor "posts"}}{{/formFor}}{{pagination page}}',
    })
    const request = await listen(express().use('/blog', app))
    await request
      .post('/blog/posts')
      .accept('json')
      .send({ title: 'One' })
      .expect(201)
      .expect('Location', '/blog/posts/1')
    await request
      .post('/blog/posts')
      .type('form')
      .send({ title: 'Two' })
      .expect(303)
      .expect('Location', '/blog/posts/2')
    const page = await request.get('/blog/posts?size=1')
    expect(elements(page, 'form')[0].action).to.equal('/blog/posts')
    expect(elements(page, 'a', { rel: 'next' })[0].href).to.equal('/blog/posts?size=1&page=2')
    const failed = await request.post('/blog/posts').type('form').send({ title: '' }).expect(422)
    expect(elements(failed, 'form')[0].action).to.equal('/blog/posts')
  })

  for (const [name, host] of Object.entries({ 'Express 4': express4, 'Express 5': express })) {
    it(`work with map() in ${name}, through its views`, async () => {
      const Note = Resource.define('notes', {
        attributes: { text: z.string().min(3), stars: z.int().default(0) },
      })
      const db = await openDatabase('memory:')
      afterTest(() => db.close())
      await db.register(Note)
      const root = project({ 'notes/new.ejs': '<%= note.text %>: <%= errors.text %>' })
      const router = map({ routesPath: join(root, 'routes') }, (top) =>
        top.resource('notes', { resource: Note }),
      )
      const request = await listen(
        host().engine('ejs', ejs.renderFile).set('view engine', 'ejs').set('views', root).use('/my', router),
      )

      await request
        .post('/my/notes')
        .accept('json')
        .send({ text: 'One' })
        .expect(201)
        .expect('Location', '/my/notes/1')
      await request
        .post('/my/notes')
        .type('form')
        .send('note[text]=Two&note[stars]=4')
        .expect(303)
        .expect('Location', '/my/notes/2')
      await request
        .post('/my/notes')
        .type('form')
        .send('note[text]=No')
        .expect(422, /^No: Text must/)
      expect((await request.get('/my/notes?where[stars][$gt]=3')).body.notes).to.deep.equal([
        { id: 2, text: 'Two', stars: 4 },
      ])
      await request.delete('/my/notes/2').expect(303).expect('Location', '/my/notes')
    })
  }
})
