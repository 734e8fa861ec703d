import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { defineRoutes, inflector } from 'waypost'

const cases = JSON.parse(readFileSync(new URL('../cases/route-tables.json', import.meta.url)))
const table = (block) =>
  defineRoutes(block).routes.map(({ method, path, file }) => `${method} ${path} ${file}`)

function declare(scope, nodes) {
  for (const { kind, name, options, children, verb, path } of nodes) {
    if (kind === 'resource') scope.resource(name, options, (inner) => declare(inner, children))
    else if (kind === 'namespace') scope.namespace(name, (inner) => declare(inner, children))
    else scope[kind][verb](path)
  }
}

describe('the route table', () => {
  for (const [index, { map, routes }] of cases.entries()) {
    it(`agrees with Rails on map ${index + 1}`, () => {
      const records = defineRoutes((scope) => declare(scope, map)).routes
      expect(records.map(({ method, path }) => `${method} ${path}`).sort()).to.eql([...routes].sort())
    })
  }

  it('names the file of every kind of route', () => {
    const rows = table(function () {
      this.get('/')
      this.get('pages/about')
      this.get('/tags/:name')
      this.post('/login', '/sessions/create')
      this.resource('posts', { only: 'update' }, function () {
        this.member.post('/publish')
        this.collection.get('/drafts', 'unpublished')
        this.get('/preview')
        this.resource('comments', { only: ['index', 'destroy'], shallow: true })
      })
      this.namespace('api', (api) => api.namespace('v1', (v1) => v1.get('/users', 'users/index')))
      this.namespace('staff', { path: '' }, (staff) =>
        staff.resource('profile', { singular: true, only: 'show' }),
      )
    })
    expect(rows).to.eql([
      'GET / index',
      'GET /pages/about pages/about',
      'GET /tags/:name tags',
      'POST /login sessions/create',
      'PUT /posts/:id posts/update',
      'PATCH /posts/:id posts/update',
      'POST /posts/:id/publish posts/publish',
      'GET /posts/drafts posts/unpublished',
      'GET /posts/:postId/preview posts/preview',
      'GET /posts/:postId/comments posts/comments/index',
      'DELETE /comments/:id posts/comments/destroy',
      'GET /api/v1/users api/v1/users/index',
      'GET /profile staff/profile/show',
    ])
  })

  it("makes a valid parameter from any resource's name", () => {
    const paramOf = (name, options) =>
      defineRoutes((map) => map.resource(name, { only: [], ...options }, (inner) => inner.get('/x')))
        .routes[0].params[0]
    const names = [
      'news',
      'series',
      'people',
      'blog-posts',
      'blog_posts',
      'BlogPosts',
      'admin/users',
      '3d-models',
      'cafés',
      '記事',
    ]
    expect(names.map((name) => paramOf(name))).to.eql([
      'newsId',
      'seriesId',
      'personId',
      'blogPostId',
      'blogPostId',
      'blogPostId',
      'userId',
      '_3dModelId',
      'caféId',
      '記事Id',
    ])
    expect(paramOf('posts', { param: 'slug' })).to.equal('postSlug')
    inflector.irregular('schaap', 'schapen')
    expect(paramOf('zwarte-schapen')).to.equal('zwarteSchaapId')
  })

  it('passes steps and middleware down, and lets formats and layout be replaced', () => {
    const [outer, inner] = [() => {}, () => {}]
    const { routes } = defineRoutes({ before: 'a', use: outer, layout: 'site' }, (map) => {
      map.namespace('api', { before: ['b'], formats: 'json', layout: false }, (api) => {
        api.resource('posts', { only: [], before: 'c' }, (posts) =>
          posts.member.get('/x', { before: 'd', use: [inner] }),
        )
      })
      map.get('/after')
    })
    expect(routes[0]).to.deep.include({
      before: ['a', 'b', 'c', 'd'],
      use: [outer, inner],
      formats: ['json'],
      layout: false,
    })
    expect(routes[1]).to.deep.include({
      before: ['a'],
      use: [outer],
      formats: ['html', 'json'],
      layout: 'site',
    })
  })
})
