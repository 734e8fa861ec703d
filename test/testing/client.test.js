import { expect } from 'chai'
import { failureOf, keep, routeFile, routesFile } from '../support/app.js'
import { testProject } from './support.js'

const FILES = {
  'app/routes.js': routesFile(`
    for (const verb of ['get', 'post', 'put', 'patch', 'delete']) {
      this[verb]('/echo', 'echo')
      this[verb]('/go/:status', 'go')
    }
    for (const path of ['/form', '/forms', '/count', '/cookie', '/loop']) this.get(path)
    this.get('/inner/echo', 'echo')`),
  'app/routes/echo.js': routeFile(`model() {
    const { method, headers: { cookie, authorization } } = this.request
    const files = this.files().map(({ field, name, size }) => [field, name, size])
    return { method, body: this.body(), query: this.query(), files, cookie, authorization }
  }`),
  'app/routes/go.js': routeFile(
    "enter() { this.redirect(Number(this.params().status), this.query().to ?? '/echo') }",
  ),
  'app/routes/loop.js': routeFile("enter() { this.redirect('/loop') }"),
  'app/routes/count.js': routeFile(
    'model() { return { count: (this.session.count = (this.session.count ?? 0) + 1) } }',
  ),
  'app/routes/cookie.js': routeFile("model() { this.response.setHeader('Set-Cookie', this.query().set) }"),
  'app/views/form.hbs': `
    <form method="post" action="echo" id="main">
      <input type="hidden" name="_method" value="PATCH">
      <input name="post[title]" value="Tom &amp; Jerry">
      <textarea name="post[body]">\n<b>Old</b></textarea>
      <input type="hidden" name="post[draft]" value="false"><input type="checkbox" name="post[draft]" value="true" checked>
      <input type="checkbox" name="post[tags][]" value="a" checked><input type="checkbox" name="post[tags][]" value="b">
      <input type="radio" name="size" value="s"><input type="radio" name="size" value="m" checked>
      <select name="first"><option>One<option>Two</select>
      <select name="chosen"><option value="1">One<option value="2" selected>Two</select>
      <fieldset disabled><input name="off" value="x"></fieldset>
      <button type="button" name="never">Preview</button>
      <button name="then" value="stay"> Save </button><button name="then" value="leave">Save and leave</button>
    </form>
    <input form="main" name="outside" value="yes">`,
  'app/views/forms.hbs': `
    <form action="/echo?dropped=1"><input name="q"><button>Search</button></form>
    <form method="post" action="/echo" enctype="multipart/form-data"><input type="file" name="cover"><input type="submit" value="Upload"></form>`,
}

describe('the test client', () => {
  let newClient, client, cleanUp

  before(async () => {
    ;({ newClient } = await testProject(FILES))
    cleanUp = keep()
  })
  beforeEach(() => void (client = newClient()))
  after(() => cleanUp())

  it('sends JSON, forms, files, queries and its standing headers', async () => {
    client.headers.authorization = 'Bearer key'
    const { body } = await client.put('/echo?a=1', {
      json: { n: 1 },
      query: { where: { views: { $gt: 3 } }, t: ['x', 'y'] },
    })
    expect(body).to.deep.include({ method: 'PUT', body: { n: 1 }, authorization: 'Bearer key' })
    expect(body.query).to.eql({ a: '1', where: { views: { $gt: '3' } }, t: ['x', 'y'] })
    const form = { rows: [{ n: 1 }, { n: null }], cover: new File(['abc'], 'é.txt') }
    expect((await client.post('/echo', { form })).body).to.deep.include({
      body: { rows: [{ n: '1' }, { n: '' }] },
      files: [['cover', 'é.txt', 3]],
    })
    expect(await client.head('/echo')).to.include({ status: 200, text: '', body: undefined })
  })

  it("keeps each visitor's session apart", async () => {
    await client.get('/count')
    expect((await client.get('/count')).body).to.eql({ count: 2 })
    expect((await newClient().get('/count')).body).to.eql({ count: 1 })
  })

  it('sends a cookie only under its path, and until it expires', async () => {
    const set = (...cookies) => client.get('/cookie', { query: { set: cookies } })
    await set('a=1=1', 'b=2; Path=/inner', 'c=3; Path=/ec', 'd=4', 'e=5')
    await set('d=; Max-Age=0', 'e=; Expires=Thu, 01 Jan 1970 00:00:00 GMT')
    expect((await client.get('/echo')).body.cookie).to.equal('a=1=1')
    expect((await client.get('/inner/echo')).body.cookie).to.equal('b=2; a=1=1')
    expect(client.cookies).to.eql({ a: '1=1', b: '2', c: '3' })
  })

  it('follows redirects with the verb that a browser would use', async () => {
    const verbAfter = async (verb, status) => (await client[verb](`/go/${status}`, { json: {} })).body.method
    expect([await verbAfter('delete', 303), await verbAfter('delete', 302)]).to.eql(['GET', 'DELETE'])
    expect([await verbAfter('post', 302), await verbAfter('post', 307)]).to.eql(['GET', 'POST'])
    expect(await client.get('/go/302?to=/go/301')).to.deep.include({
      path: '/echo',
      redirects: ['/go/301', '/echo'],
    })
    expect(await client.get('/go/302', { follow: false })).to.include({ status: 302, location: '/echo' })
    expect((await failureOf(client.get('/loop'))).code).to.equal('TEST_REDIRECT_LOOP')
  })

  it('never leaves the app', async () => {
    const other = await testProject(FILES)
    const location = `${other.url}/echo`
    expect(await client.get('/go/302', { query: { to: location } })).to.include({ status: 302, location })
    expect((await failureOf(client.get(location))).code).to.equal('TEST_OUTSIDE_APP')
  })

  it('submits an untouched form as a browser would', async () => {
    const { method, body } = (await client.submit('/form')).body
    expect(method).to.equal('PATCH')
    expect(body).to.eql({
      post: { title: 'Tom & Jerry', body: '<b>Old</b>', draft: ['false', 'true'], tags: ['a'] },
      ...{ size: 'm', first: 'One', chosen: '2', then: 'stay', outside: 'yes' },
    })
  })

  it('fills in fields, ticks boxes and presses the named button', async () => {
    const fields = { post: { title: 'New', draft: false, tags: ['a', 'b'] }, size: 's', chosen: 1 }
    const { body } = (await client.submit(await client.get('/form'), fields, { button: 'Save and leave' }))
      .body
    expect(body.post).to.eql({ title: 'New', body: '<b>Old</b>', draft: 'false', tags: ['a', 'b'] })
    expect(body).to.include({ size: 's', chosen: '1', then: 'leave' })
  })

  it('picks a form by its fields or its button', async () => {
    expect((await client.submit('/forms', { q: 'a&b' })).body.query).to.eql({ q: 'a&b' })
    expect((await client.submit('/forms', {}, { button: 'Upload' })).body.method).to.equal('POST')
    expect((await client.submit('/forms', { cover: new File(['x'], 'x.png') })).body.files).to.eql([
      ['cover', 'x.png', 1],
    ])
  })

  it('says why no form fits', async () => {
    const why = async (...args) => (await failureOf(client.submit(...args))).message
    expect(await why('/form', { post: { titel: '' } })).to.match(
      /^TEST_FORM_NOT_FOUND.*Did you mean 'post\[title\]'/,
    )
    expect(await why('/form', {}, { button: 'Safe' })).to.include("Did you mean 'Save'?")
    expect(await why('/nowhere')).to.include('/nowhere (status 404) has no form.')
    expect(await why('/forms')).to.match(/^TEST_FORM_AMBIGUOUS.*Search, Upload/)
  })
})
