import { Validator } from '@seriousme/openapi-schema-validator'
import addFormats from 'ajv-formats'
import Ajv from 'ajv/dist/2020.js'
import { expect } from 'chai'
import { openApiDocument } from '../../dist/inspect/openapi/document.js'
import { subjectOf } from '../../dist/inspect/subject.js'
import { keep, routeFile, serve } from '../support/app.js'

const defining = (base, schemas, body) =>
  `import { ${base}, z } from 'waypost'\nexport default class extends ${base}.define(${schemas}) { ${body} }`

const FILES = {
  'app/models/blog.js': `import { belongsTo, hasMany, Resource, z } from 'waypost'
    const Outline = z.object({ text: z.string(), get parts() { return z.array(Outline) } })
    export class Author extends Resource.define('authors', {
      attributes: { email: z.email(), passwordHash: z.string().default('x') }, hidden: ['passwordHash'], ids: 'uuid',
    }) {}
    export class Audit extends Resource.define('audits', { attributes: { postId: z.int() } }) {}
    export class Post extends Resource.define('posts', {
      attributes: {
        title: z.string().min(1).describe('The heading'), state: z.enum(['draft', 'live']).default('draft'),
        views: z.int().default(0), rating: z.number().nullable().default(null), due: z.date().optional(),
        tags: z.array(z.string()).default([]), place: z.object({ city: z.string() }).meta({ id: 'Place' }).optional(),
        outline: Outline.optional(), extra: z.json().optional(), code: z.string().default(() => crypto.randomUUID()),
        colour: z.string().regex(/^#[0-9a-f]{6}$/i).optional(),
        authorId: z.string().optional(), likes: z.int().default(0), editorNote: z.string().default('private'),
      },
      readonly: ['views'], hidden: ['editorNote'], search: ['title'], timestamps: true, versioned: true,
    }) {
      static relations = {
        comments: hasMany(() => Comment, 'postId'), author: belongsTo(() => Author, 'authorId'), audits: hasMany(() => Audit, 'postId'),
      }
    }
    export class Comment extends Resource.define('comments', { attributes: { postId: z.int(), body: z.string(), mood: z.unknown() } }) {}`,
  'app/routes.js': `import { defineRoutes, rateLimit } from 'waypost'
    import { Comment, Post } from './models/blog.js'
    export default defineRoutes(function () {
      this.get('/', 'home'); this.redirect('/old', '/'); this.get('/page', 'plain', { formats: 'html' })
      this.resource('posts', { resource: Post, include: ['comments', 'author'] }, function () {
        this.member.post('/rate')
        this.resource('comments', { resource: Comment })
      })
      this.resource('notes', { resource: Comment, only: ['create', 'destroy'] })
      this.get('/search', { before: rateLimit({ limit: 100, seconds: 60 }) })
      this.get('/things/:id', 'plain'); this.delete('/things/:slug', 'plain'); this.get('/files/*path', 'plain')
    })`,
  'app/views/home.hbs': '',
  'app/routes/plain.js': routeFile(''),
  'app/routes/search.js': defining(
    'Route',
    `{ summary: 'Search', query: z.object({ q: z.string(), near: z.object({ km: z.int() }).optional(), at: z.object({ city: z.string() }).meta({ id: 'Spot' }).optional() }), response: z.object({ at: z.date() }) }`,
    'model() { return { at: new Date() } }',
  ),
  'app/routes/posts/rate.js': defining(
    'ResourceRoute',
    '{ params: z.object({ id: z.int() }), body: z.object({ stars: z.int().max(5) }), status: 202 }',
    'async model() { return (await this.findRecord()).update({ rating: this.body().stars }) }',
  ),
  'app/routes/notes/create.js': `import { CreateRoute } from 'waypost'
    export default class extends CreateRoute { respond() { return this.json({ thanks: true }) } }`,
  'app/routes/notes/destroy.js': `import { DestroyRoute } from 'waypost'
    export default class extends DestroyRoute { respond(data) { return this.json(data) } }`,
  'app/routes/posts/comments/show.js': `import { ShowRoute } from 'waypost'
    export default class extends ShowRoute { responseData({ comment }) { return [comment.body] } }`,
}

/** The document leaves objects open. Closing them here makes a field that it does not name a failure. */
function closed(node) {
  if (typeof node !== 'object' || node === null) return node
  if (Array.isArray(node)) return node.map(closed)
  if (node.allOf) return node
  const copy = Object.fromEntries(Object.entries(node).map(([key, part]) => [key, closed(part)]))
  return node.type === 'object' && node.properties && !node.properties.status
    ? { additionalProperties: false, ...copy }
    : copy
}

describe('the OpenAPI document', function () {
  this.timeout(30_000)
  let app, subject, document, request, ajv, release

  before(async () => {
    const served = await serve(FILES)
    release = keep()
    request = served.request
    app = served.app
    subject = await subjectOf(served.app)
    document = openApiDocument(subject)
    ajv = addFormats(new Ajv({ strict: false, inlineRefs: false })).addSchema(
      { components: closed(document.components) },
      'api',
    )
  })

  after(() => release())

  function faultsOf(schema, value) {
    const linked = JSON.parse(JSON.stringify(closed(schema)).replaceAll('"#/', '"api#/'))
    return ajv.validate(linked, value) ? undefined : ajv.errorsText()
  }

  /** Sends a request, and holds both it and its response to what the document says. */
  async function exchange(line, url, status, body) {
    const [verb, path] = line.split(' ')
    const { responses, requestBody } = document.paths[path][verb]
    const response = await request[verb](url).accept('json').send(body)
    expect(response.status, `${line} ${JSON.stringify(body)}: ${response.text}`).to.equal(status)
    if (body && status !== 409) {
      const faults = faultsOf(requestBody.content['application/json'].schema, body)
      expect(Boolean(faults), `${line} ${JSON.stringify(body)}: ${faults}`).to.equal(
        status >= 400 && status !== 404,
      )
    }
    const { $ref, ...inline } = responses[status] ?? responses['2XX']
    const { content, headers = {} } = $ref ? document.components.responses[$ref.split('/').at(-1)] : inline
    for (const name of Object.keys(headers)) expect(response.get(name)).to.be.a('string')
    if (content) expect(faultsOf(content[response.type].schema, response.body)).to.equal(undefined)
    else expect(response.text).to.equal('')
    return response.body
  }

  it('is valid OpenAPI 3.1 to an independent validator, and the same each time', async () => {
    const validator = new Validator()
    expect(await validator.validate(structuredClone(document))).to.eql({ valid: true })
    expect(validator.version).to.equal('3.1')
    expect(openApiDocument(subject)).to.eql(document)
  })

  it('has the routes that answer in JSON, each with an id of its own and its path parameters', () => {
    const verbs = Object.entries(document.paths).map(([path, item]) => `${path} ${Object.keys(item)}`)
    expect(verbs).to.eql([
      '/posts get,post',
      '/posts/{id} get,put,patch,delete',
      '/posts/{id}/rate post',
      '/posts/{postId}/comments get,post',
      '/posts/{postId}/comments/{id} get,put,patch,delete',
      '/notes post',
      '/notes/{id} delete',
      '/search get',
      '/things/{id} get,delete',
      '/files/{path} get',
    ])
    const ids = new Set()
    for (const [path, item] of Object.entries(document.paths)) {
      for (const { operationId, parameters = [] } of Object.values(item)) {
        expect(ids.has(operationId), operationId).to.equal(false)
        ids.add(operationId)
        const named = parameters.filter((one) => one.in === 'path').map(({ name }) => `{${name}}`)
        expect(named).to.eql(path.match(/\{\w+\}/g) ?? [])
      }
    }
  })

  it('names no hidden attribute, and no model that a URL cannot reach', () => {
    expect(JSON.stringify(document))
      .to.include('email')
      .and.not.match(/editorNote|passwordHash|private|audit/i)
  })

  it('gives a named schema one component', () => {
    const { Post, Place, Place2 } = document.components.schemas
    expect(Post.properties.place).to.eql({ $ref: '#/components/schemas/Place' })
    expect(Place).to.eql({ type: 'object', properties: { city: { type: 'string' } }, required: ['city'] })
    expect(Place2).to.equal(undefined)
  })

  it('takes only what a request may write', () => {
    const fieldsOf = (path, verb, key) =>
      document.paths[path][verb].requestBody.content['application/json'].schema.properties[key]
    const [created, changed] = [fieldsOf('/posts', 'post', 'post'), fieldsOf('/posts/{id}', 'patch', 'post')]
    expect(created.required).to.eql(['title'])
    expect(created.properties).to.not.have.any.keys('id', 'views', 'createdAt', 'version')
    expect(created.properties.title).to.eql({ type: 'string', minLength: 1, description: 'The heading' })
    expect(JSON.stringify(changed))
      .to.include('"version"')
      .and.not.match(/"default"|"required"/)
    expect(fieldsOf('/posts/{postId}/comments', 'post', 'comment').properties).to.have.keys('body', 'mood')
  })

  it('describes the real answers of the default routes', async () => {
    const outline = { text: 'a', parts: [{ text: 'b', parts: [] }] }
    const post = {
      title: 'Hi',
      due: '2030-01-31T09:00:00.000Z',
      tags: ['a'],
      place: { city: 'Oslo' },
      outline,
      extra: [{ a: null }],
    }
    const { id } = (await exchange('post /posts', '/posts', 201, { post })).post
    const url = `/posts/${id}`
    await exchange('post /posts', '/posts', 422, { post: { title: '' } })
    await exchange('post /posts', '/posts', 422, { post: { title: 'a', outline: { text: 'a', parts: [3] } } })
    await exchange('post /posts/{postId}/comments', `${url}/comments`, 201, { comment: { body: 'Nice' } })
    await exchange('get /posts/{postId}/comments', `${url}/comments`, 200)
    await exchange('get /posts/{postId}/comments', '/posts/99/comments', 404)
    await exchange('get /posts/{postId}/comments/{id}', `${url}/comments/1`, 200)
    await exchange('delete /posts/{postId}/comments/{id}', `${url}/comments/1`, 204)
    await exchange('get /posts', '/posts?include=comments,author', 200)
    await exchange('get /posts', '/posts?sort=editorNote', 400)
    await exchange('get /posts/{id}', `${url}?include=comments`, 200)
    await exchange('get /posts/{id}', '/posts/99', 404)
    await exchange('patch /posts/{id}', url, 200, { post: { due: null, version: 1 } })
    await exchange('put /posts/{id}', url, 409, { post: { title: 'Late', version: 1 } })
    await exchange('put /posts/{id}', url, 422, { post: { state: 'gone' } })
    await exchange('delete /posts/{id}', `${url}?version=1`, 409)
    await exchange('delete /posts/{id}', url, 204)
  })

  it('describes the operators that an update takes, and no others', async () => {
    const start = { title: 'Hi', tags: ['a'], place: { city: 'Oslo' }, outline: { text: 'a', parts: [] } }
    const cases = [
      [200, { $inc: { likes: 2 }, $push: { tags: 'b' }, version: 1 }],
      [200, { $mul: { likes: 2 }, $max: { due: '2030-01-31T09:00:00.000Z' }, $min: { title: 'A' } }],
      [200, { $set: { 'place.city': 'Bergen', 'tags.0': 'c', 'extra.deep': 1, due: null } }],
      [200, { $push: { tags: { $each: ['b'], $position: 0, $slice: 5 }, 'outline.parts': start.outline } }],
      [200, { $addToSet: { tags: { $each: ['a'] } }, $inc: { extra: 1 }, $currentDate: { due: true } }],
      [200, { $pull: { tags: { $in: ['a'] }, 'outline.parts': { text: 'b' } }, $unset: { place: '' } }],
      [200, { $pop: { tags: -1 }, $rename: { code: 'extra' } }],
      [200, { $pullAll: { tags: ['a'] } }],
      [400, { $inc: { likes: 1 }, title: 'Mixed' }],
      [400, { $inc: { likes: 'one' } }],
      [400, { $inc: { title: 1 } }],
      [400, { $pop: { tags: 2 } }],
      [400, { $pull: { tags: { $regex: 'a' } } }],
      [400, { $addToSet: { tags: { $each: ['a'], $slice: 1 } } }],
      [400, { $bit: { likes: 1 } }],
      [422, { $inc: { views: 1 } }],
      [422, { $set: { editorNote: 'a' } }],
      [422, { $set: { state: 'gone' } }],
      [422, { $push: { tags: 3 } }],
      [422, { $unset: { title: '' } }],
      [422, { $rename: { code: 'views' } }],
    ]
    for (const [status, post] of cases) {
      const { id } = (await request.post('/posts').send(start).expect(201)).body.post
      await exchange('patch /posts/{id}', `/posts/${id}`, status, { post })
    }
  })

  it('leaves out a pattern whose flags JSON Schema cannot tell', async () => {
    await exchange('post /posts', '/posts', 201, { post: { title: 'Red', colour: '#FF0000' } })
  })

  it('promises no one status for a write that responds in its own way', async () => {
    await exchange('post /notes', '/notes', 200, { note: { postId: 1, body: 'a' } })
    const [{ id }] = await app.db.collection('comments').find({ body: 'a' })
    await exchange('delete /notes/{id}', `/notes/${id}`, 200)
  })

  it('offers only sorts, includes and filters that the index takes', async () => {
    const parameters = Object.fromEntries(
      document.paths['/posts'].get.parameters.map((one) => [one.name, one]),
    )
    expect(parameters).to.have.keys('where', 'sort', 'q', 'include', 'page', 'size')
    for (const name of ['sort', 'include'])
      for (const value of parameters[name].schema.items.enum)
        await request
          .get('/posts')
          .query({ [name]: value })
          .expect(200)
    const { schema } = parameters.where.content['application/json']
    const filters = [
      [200, { views: { $gt: 1 }, 'place.city': 'Oslo', tags: { $all: ['a'] }, state: 'live', due: null }],
      [400, { views: 'many' }],
      [400, { title: { $regex: 'a' } }],
      [400, { extra: 1 }],
    ]
    for (const [status, where] of filters) {
      await request
        .get('/posts')
        .query({ where: JSON.stringify(where) })
        .expect(status)
      expect(faultsOf(schema, where) === undefined).to.equal(status === 200)
    }
  })

  it('describes a Route by its schemas', async () => {
    const { summary, parameters, responses } = document.paths['/search'].get
    expect(summary).to.equal('Search')
    expect(parameters[0]).to.eql({ name: 'q', in: 'query', required: true, schema: { type: 'string' } })
    expect(parameters[1]).to.include({ name: 'near', style: 'deepObject' })
    expect(parameters[2]).to.include({ name: 'at', style: 'deepObject' })
    expect(responses).to.have.keys('200', '400', '429', '4XX', '5XX')
    await exchange('get /search', '/search?q=a&near[km]=3', 200)
    await exchange('get /search', '/search', 400)

    const { id } = (await request.post('/posts').send({ title: 'Rated' })).body.post
    expect((await exchange('post /posts/{id}/rate', `/posts/${id}/rate`, 202, { stars: 4 })).rating).to.equal(
      4,
    )
    await exchange('post /posts/{id}/rate', `/posts/${id}/rate`, 422, { stars: 9 })
    await exchange('post /posts/{id}/rate', '/posts/99/rate', 404, { stars: 1 })
  })
})
