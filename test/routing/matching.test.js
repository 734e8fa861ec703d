import { expect } from 'chai'
import fc from 'fast-check'
import { failureOf, keep, routeFile, routesFile, serve } from '../support/app.js'

const MAP = `
  this.get('/users/:id', 'echo', { as: 'user' })
  this.get('/users/me', 'echo', { as: 'me' })
  this.get('/users/:id/posts/:postId', 'echo', { as: 'post' })
  this.get('/users', 'echo', { as: 'users' })
  this.delete('/users/:id', 'echo', { as: 'user' })
  this.get('/files/*rest', 'echo', { as: 'file' })
  this.get('/legacy/*', 'echo', { as: 'legacy' })
  this.get('/manifest.json', 'echo', { as: 'manifest' })
  this.get('/über uns', 'echo', { as: 'about' })
  this.get('/archive', 'echo', { as: 'archive' })
  this.get('/archive/:year', 'echo', { as: 'archive' })
  this.redirect('/people/:id', '/users/:id')
  this.redirect('/old/*rest', '/*rest', 302)
  this.redirect('/docs/:page', 'https://example.com:8443/manual/:page#top')
`

describe('matching and links', () => {
  let app, request, url, cleanUp
  before(async () => {
    const echo = routeFile(
      'model() { return { path: this.path, params: this.params(), format: this.requestType() } }',
    )
    ;({ app, request, url } = await serve({ 'app/routes.js': routesFile(MAP), 'app/routes/echo.js': echo }))
    cleanUp = keep()
  })
  after(() => cleanUp())

  for (const [sent, path, params, format = 'html'] of [
    ['/users/me', '/users/me', {}],
    ['/users/me.json', '/users/me', {}, 'json'],
    ['/users/meg', '/users/:id', { id: 'meg' }],
    ['/users/me/posts/1', '/users/:id/posts/:postId', { id: 'me', postId: '1' }],
    ['/users/ann.lee', '/users/:id', { id: 'ann.lee' }],
    ['/users/ann.lee.json', '/users/:id', { id: 'ann.lee' }, 'json'],
    ['/users/a%2Fb', '/users/:id', { id: 'a/b' }],
    ['/users/a%252Fb', '/users/:id', { id: 'a%2Fb' }],
    [`/users/${'x'.repeat(3000)}`, '/users/:id', { id: 'x'.repeat(3000) }],
    ['/users/', '/users', {}],
    ['/users/7/?a=/b.json', '/users/:id', { id: '7' }],
    ['/files/a/b.json', '/files/*rest', { rest: 'a/b.json' }],
    ['/legacy/a/b', '/legacy/*', { 0: 'a/b' }],
    ['/manifest.json', '/manifest.json', {}, 'json'],
    ['/%C3%BCber%20uns', '/über uns', {}],
  ]) {
    it(`reads ${sent.slice(0, 40)} as ${path}`, () => request.get(sent).expect(200, { path, params, format }))
  }

  it('never gives an empty parameter', async () => {
    for (const path of ['/users//posts/1', '/users//', '/files/', '/users/1/posts/'])
      await request.get(path).expect(404)
  })

  it('answers 400 for a path that cannot be decoded', async () => {
    const { body } = await request.get('/users/%E0%A4').accept('json').expect(400)
    expect(body.code).to.equal('REQUEST_BAD_URL')
  })

  it('takes HEAD, OPTIONS and 405 from the table', async () => {
    await request.post('/users/1').expect(405).expect('Allow', 'GET, HEAD, DELETE, OPTIONS')
    await request.options('/users/1').expect(204).expect('Allow', 'GET, HEAD, DELETE, OPTIONS')
    await request.trace('/users').expect(405)
    await request.options('/nothing').expect(404)
    const [get, head] = [await request.get('/users/1'), await request.head('/users/1').expect(200)]
    for (const name of ['content-type', 'content-length', 'vary'])
      expect(head.headers[name]).to.equal(get.headers[name])
    expect(head.text).to.equal(undefined)
  })

  it('brings any text through a link and a real client unchanged', async () => {
    const pieces = fc.constantFrom(
      '.',
      '/',
      '%',
      '2F',
      '.json',
      '.html',
      '=',
      '?',
      '#',
      ';',
      '\\',
      '+',
      ' ',
      'é',
      '\0',
    )
    const text = fc.string({
      unit: fc.oneof(pieces, fc.string({ unit: 'grapheme', minLength: 1, maxLength: 1 })),
      minLength: 1,
      maxLength: 5,
    })
    const paramsAt = async (path) => (await (await fetch(url + path)).json()).params
    const survives = async (value) => {
      expect(await paramsAt(app.pathTo('user', { id: value }))).to.eql({ id: value })
      expect(await paramsAt(app.pathTo('file', { rest: value }))).to.eql({ rest: value })
    }
    const examples = ['.', '..', '=..', 'a/../b', 'a//b', '/', 'a/', 'a.json', '.json', '%25', '%'].map(
      (value) => [value],
    )
    await fc.assert(fc.asyncProperty(text, survives), { seed: 1, numRuns: 150, examples })
  })

  it('puts spare parameters in the query string', () => {
    expect(app.pathTo('user', { id: 0, q: 'a&b', tag: ['x', 'y'], no: undefined, where: { n: 1 } })).to.equal(
      '/users/0?q=a%26b&tag=x&tag=y&where%5Bn%5D=1',
    )
    expect(app.pathTo('about')).to.equal('/%C3%BCber%20uns')
  })

  it('takes only the path parameters from an instance of a class', () => {
    const user = new (class User {
      id = 4
      password = 'secret'
    })()
    expect(app.pathTo('user', user)).to.equal('/users/4')
  })

  it('picks, among paths of one name, the one that the parameters fill', () => {
    expect([app.pathTo('archive'), app.pathTo('archive', { year: 2024 })]).to.eql([
      '/archive',
      '/archive/2024',
    ])
  })

  it('throws for a wrong name or a missing parameter', async () => {
    expect((await failureOf(() => app.pathTo('usr'))).message).to.match(
      /^LINK_UNKNOWN_ROUTE .*Did you mean 'user'/,
    )
    for (const postId of [undefined, null, '', NaN, {}, []]) {
      expect((await failureOf(() => app.pathTo('post', { id: 1, postId }))).message).to.match(
        /^LINK_MISSING_PARAM .*needs 'postId'/,
      )
    }
  })

  it('redirects with the parameters and the query', async () => {
    await request.get('/people/a%2Fb?x=1').expect(301).expect('Location', '/users/a%2Fb?x=1')
    await request.get('/docs/intro?x=1').expect('Location', 'https://example.com:8443/manual/intro?x=1#top')
  })

  it('keeps a redirect on the site whatever the URL holds', async () => {
    await request.get('/old//example.com').expect(302).expect('Location', '/%2Fexample.com')
    await request.get('/old/%5Cexample.com').expect('Location', '/%5Cexample.com')
  })
})
