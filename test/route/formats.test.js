import { expect } from 'chai'
import { keep, routeFile, routesFile, serve } from '../support/app.js'

const BROWSER = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8'

describe('formats', () => {
  let request, cleanUp
  before(async () => {
    ;({ request } = await serve({
      'app/routes.js': routesFile(`
        this.get('/both', 'page')
        this.get('/json', 'page', { formats: 'json' })
        this.get('/html', 'page', { formats: 'html' })
        this.get('/json-first', 'page', { formats: ['json', 'html'] })
        this.get('/bare', 'page', { layout: false })
        this.namespace('admin', { layout: 'admin' }, (admin) => admin.get('/direct'))
        this.get('/data')
        this.get('/csv')
        this.get('/other')`),
      'app/routes/page.js': routeFile("model() { return { name: 'é', layout: 'admin' } }"),
      'app/routes/data.js': routeFile('model() { return [1] }'),
      'app/routes/csv.js': routeFile("respond() { this.response.type('csv').send('a,b') }"),
      'app/routes/other.js': routeFile("templatePath = 'admin/direct'; layout = false"),
      'app/views/page.hbs': '{{name}}',
      'app/views/admin/direct.hbs': 'direct',
      'app/views/layouts/application.hbs': '[{{yield}}]',
      'app/views/layouts/admin.hbs': '({{yield}})',
    }))
    cleanUp = keep()
  })
  after(() => cleanUp())

  for (const [accept, format] of [
    [undefined, 'html'],
    ['*/*', 'html'],
    [BROWSER, 'html'],
    ['text/csv', 'html'],
    ['nonsense', 'html'],
    ['application/json', 'json'],
    ['application/json, text/plain, */*', 'json'],
    ['text/html;q=0.5, application/json', 'json'],
    ['application/problem+json', 'json'],
  ]) {
    it(`gives ${format} for Accept: ${accept}, in errors too`, async () => {
      for (const path of ['/both', '/nothing']) {
        const { type, headers } = await request.get(path).set(accept ? { accept } : {})
        expect(type).to.include(format)
        expect(headers.vary).to.equal('Accept')
      }
    })
  }

  it('lets a suffix win over Accept', async () => {
    await request.get('/both.json').accept(BROWSER).expect({ name: 'é', layout: 'admin' })
    await request.get('/both.html').accept('json').expect('[é]')
    await request.get('/nothing.json').accept(BROWSER).expect(404).expect('Content-Type', /json/)
  })

  it("keeps to a route's formats", async () => {
    await request.get('/json').accept(BROWSER).expect(200).expect('Content-Type', /json/)
    await request.get('/json-first').expect('Content-Type', /json/)
    await request.get('/json-first').accept(BROWSER).expect('Content-Type', /html/)
    await request.get('/html').accept('application/json, */*').expect(200, '[é]')
    for (const path of ['/html.json', '/json.html', '/admin/direct.json']) await request.get(path).expect(406)
    await request.get('/html').accept('json').expect(406)
  })

  it('renders the view directly when there is no Route file', () =>
    request.get('/admin/direct').accept('json').expect(200, '(direct)'))

  it('sends JSON when there is no view', () => request.get('/data').accept(BROWSER).expect(200, [1]))

  it('lets a Route answer in a type of its own', () =>
    request.get('/csv').accept('text/csv').expect(200, 'a,b'))

  it('takes the layout and the view from the class, else the map, and never from the data', async () => {
    await request.get('/both').expect('[é]')
    await request.get('/bare').expect('é')
    await request.get('/other').expect('direct')
  })
})
