import { expect } from 'chai'
import { build } from 'esbuild'
import { fileURLToPath } from 'node:url'
import { belongsTo, hasMany, Resource, z } from 'waypost/model'
import {
  describeResource,
  equalitiesOf,
  isResourceRecord,
  isResource,
} from '../../../dist/model/resource/description.js'
import { codeOf, failureOf, inMemory, posts } from './setup.js'

const attributes = { title: z.string(), ownerId: z.int() }

inMemory('defining a Resource', (the) => {
  for (const [options, advice] of [
    [{ attributes: z.object(attributes) }, 'plain object of zod schemas'],
    [{ attributes: { title: String } }, "zod schema for 'title'"],
    [{ attributes: { save: z.string() } }, 'every record has'],
    [{ attributes: { 'a.b': z.string() } }, 'cannot name'],
    [{ attributes: { id: z.date() } }, 'z.string() or z.int()'],
    [{ attributes: { version: z.int() }, versioned: true }, 'Leave it out'],
    [{ attributes: { id: z.string() }, ids: 'increment' }, "ids: 'increment', which do not fit"],
    [{ attributes: { id: z.int() }, ids: 'uuid' }, "ids: 'uuid', which do not fit"],
    [{ attributes: { id: z.string().optional() } }, 'no way to make one'],
    [{ attributes, hiden: ['title'] }, "Did you mean 'hidden'?"],
    [{ attributes, hidden: ['titel'] }, "Did you mean 'title'?"],
    [{ attributes, hidden: 'title' }, 'a list of attributes'],
    [{ attributes, hidden: ['title'], search: ['title'] }, 'cannot search the hidden'],
    [{ attributes, indexes: [{ on: ['title'], uniqe: true }] }, 'indexes like'],
    [{ attributes, pageSize: 50, maxPageSize: 10 }, 'maxPageSize'],
  ]) {
    it(`refuses a mistake with "${advice}"`, async () => {
      const { code, message } = await failureOf(() => Resource.define('posts', options))
      expect([code, message.includes(advice)], message).to.eql(['RESOURCE_INVALID', true])
    })
  }

  const User = Resource.define('users', { attributes: { postId: z.int() } })
  for (const [relations, advice] of [
    [() => ({ owner: belongsTo(User, 'ownerId') }), 'a function that gives a Resource'],
    [() => ({ owner: belongsTo(() => User, 'ownerID') }), "Did you mean 'ownerId'?"],
    [() => ({ owner: belongsTo(() => User, 'title') }), 'to be z.int()'],
    [() => ({ title: belongsTo(() => User, 'ownerId') }), 'Rename it'],
    [() => ({ fans: hasMany(() => User, 'postId', { onDelete: 'casade' }) }), "Did you mean 'cascade'?"],
    [() => ({ fans: hasMany(() => User, 'postId', { onDelete: 'nullify' }) }), 'nullable or optional'],
    [() => ({ fans: hasMany(() => User, 'postId', { sort: '-postID' }) }), "Did you mean 'postId'?"],
    [() => ({ fans: hasMany(() => User, { through: 'fans' }) }), 'through itself'],
    [() => ({ fans: hasMany(() => User, { through: 'likes' }) }), 'is no relation'],
  ]) {
    it(`refuses a relation with "${advice}"`, async () => {
      const Post = Resource.define('posts', { attributes })
      const { code, message } = await failureOf(() =>
        the.db.register(Object.assign(Post, { relations: relations() })),
      )
      expect([code, message.includes(advice)], message).to.eql(['RELATION_INVALID', true])
    })
  }

  it('stores a made id as its declared type, so that it can be found again', async () => {
    const Note = Resource.define('notes', { attributes: {}, ids: () => 42 })
    await the.db.register(Note)
    const { id } = await Note.insert({})
    expect([id, (await Note.get(id)).id]).to.eql(['42', '42'])
  })

  it('refuses options that it would otherwise pass over', async () => {
    const Post = await posts(the.db)
    expect(await codeOf(() => Post.find({}, { title: 1 }))).to.equal('QUERY_INVALID')
    expect(await codeOf(() => Post.updateMany({}, { title: 'a' }, { upsert: true }))).to.equal(
      'QUERY_INVALID',
    )
    expect(await codeOf(() => belongsTo(() => Post, 'postId', { onDelete: 'cascade' }))).to.equal(
      'RELATION_INVALID',
    )
  })

  it('refuses a getter or field with the name of an attribute', async () => {
    class Post extends Resource.define('posts', { attributes }) {
      get title() {
        return 'x'
      }
    }
    class Note extends Resource.define('notes', { attributes }) {
      title
    }
    for (const Class of [Post, Note]) {
      expect((await failureOf(the.db.register(Class))).message).to.match(/^RESOURCE_INVALID.*'title'/)
    }
  })

  it('says so when a class has no database, or a hook or event is misspelt', async () => {
    class Post extends Resource.define('posts', { attributes }) {}
    expect((await failureOf(Post.get(1))).message).to.include('db.register(Post)')
    expect((await failureOf(() => Post.hook('beforeCraete', () => {}))).message).to.include("'beforeCreate'?")
    expect((await failureOf(() => Post.on('updated', () => {}))).message).to.include("'update'?")
    expect(await codeOf(() => Post.on('change:titel', () => {}))).to.equal('RESOURCE_UNKNOWN_ATTRIBUTE')
  })

  it('describes its attributes', () => {
    const Thing = Resource.define('things', {
      attributes: {
        firstName: z.string().min(2).max(40),
        body: z.string().meta({ long: true }).min(1).optional(),
        bio: z.string().max(2000).nullable(),
        mail: z.email(),
        age: z.number().int().positive().default(1),
        size: z.enum(['s', 'm']),
        days: z.array(z.date()),
        any: z.union([z.string(), z.int()]),
      },
      hidden: ['mail'],
      versioned: true,
    })
    const described = Object.fromEntries(describeResource(new Thing()).attributes)
    for (const [name, expected] of Object.entries({
      id: { kind: 'integer', readonly: true, automatic: true },
      firstName: { kind: 'string', label: 'First name', min: 2, max: 40, optional: false },
      body: { kind: 'text', optional: true, nullable: false },
      bio: { kind: 'text', optional: false, nullable: true },
      mail: { kind: 'string', format: 'email', hidden: true },
      age: { kind: 'integer', min: 1, optional: true },
      size: { kind: 'enum', choices: ['s', 'm'] },
      any: { kind: 'json' },
      version: { kind: 'integer', readonly: true },
    })) {
      expect(described[name], name).to.deep.include(expected)
    }
    expect([described.age.default(), described.days.item.kind]).to.eql([1, 'date'])
  })

  it('tells the values that a query demands', async () => {
    const Post = await posts(the.db)
    const query = Post.find({ draft: true, views: { $gt: 1 } }).where({
      $and: [{ id: '3', tags: 'x', title: /a/ }],
    })
    expect(equalitiesOf(query)).to.eql({ draft: true, id: 3, tags: ['x'] })
  })

  it('runs from a bundle with no Node module, and is known to another copy of Waypost', async () => {
    const contents = `
      export { Resource } from './model/resource/resource.js'
      export { openDatabase } from './model/open.js'`
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: fileURLToPath(new URL('../../../dist', import.meta.url)) },
      bundle: true,
      write: false,
      platform: 'browser',
      globalName: 'copy',
      define: { 'globalThis.process': 'undefined' },
    })
    const copy = new Function(`${outputFiles[0].text}; return copy`)()
    const Post = copy.Resource.define('posts', { attributes })
    Post.hook('beforeCreate', async (post) => (post.ownerId = await Post.count()))
    await (await copy.openDatabase('memory:')).register(Post)
    await Post.insert({ title: 'a', ownerId: 9 })
    const post = await Post.update(1, { $inc: { ownerId: 1 } })
    expect([post.ownerId, isResource(Post), isResourceRecord(post)]).to.eql([1, true, true])
    expect([isResource(Resource), isResource(class {}), isResourceRecord({})]).to.eql([false, false, false])
  })
})
