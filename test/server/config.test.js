import { once } from 'node:events'
import { inspect } from 'node:util'
import { expect } from 'chai'
import { createApp } from 'waypost'
import { afterTest, failureOf, project, routeFile, routesFile, serve } from '../support/app.js'

const FILES = { 'app/routes.js': routesFile("this.get('/page')"), 'app/views/page.hbs': 'page' }

function withEnvironment(variables) {
  const before = { ...process.env }
  for (const name of ['PORT', 'HOST', 'NODE_ENV']) delete process.env[name]
  Object.assign(process.env, variables)
  afterTest(() => {
    for (const name of Object.keys(process.env)) delete process.env[name]
    Object.assign(process.env, before)
  })
}

async function boot(files, options) {
  const app = await createApp({
    root: project({ ...FILES, ...files }),
    log: false,
    database: 'memory:',
    ...options,
  })
  afterTest(() => app.close())
  return app
}

describe('config', () => {
  it('takes options over the environment, that over .env, and that over the file', async () => {
    withEnvironment({ PORT: '2', NODE_ENV: 'staging' })
    const files = {
      'app/config.ts': "export default { port: 4, host: 'file', etag: true, timeLimit: 4 }",
      '.env': 'PORT=3\nHOST=dotenv',
    }
    const { config } = await boot(files, { environment: 'test', timeLimit: 1, etag: undefined })
    expect(config).to.include({ environment: 'test', timeLimit: 1, port: 2, host: 'dotenv', etag: true })
  })

  it('changes only the members of a group that an option names', async () => {
    const files = {
      'app/config.js': 'export default { limits: { files: 1, depth: 3 }, session: { secure: false } }',
    }
    const { config } = await boot(files, { limits: { depth: 4, files: undefined }, session: { name: 'id' } })
    expect(config.limits).to.include({ files: 1, depth: 4 })
    expect(config.session).to.include({ secure: false, name: 'id' })
    expect((await failureOf(boot(files, { session: { sameSite: 'none' } }))).code).to.equal('CONFIG_INVALID')
  })

  it('prints no secret key', async () => {
    const [secretKey, old] = ['new', 'old'].map((word) => `${word}-secret`.repeat(4))
    const { config } = await boot({}, { secretKey, previousSecretKeys: [old] })
    expect(JSON.stringify(config) + inspect(config))
      .to.include('memory:')
      .and.not.include('-secret')
    expect([config.secretKey, config.previousSecretKeys]).to.eql([secretKey, [old]])
  })

  const text = 'HOST="é.example"\r\nPORT=81\r\n'
  for (const [name, bytes] of Object.entries({
    'a line of spaces': text.replace('\r\n', '\n  \n'),
    'an indented comment': text.replace('\r\n', '\n  # the port\n\t'),
    'a byte-order mark': Buffer.from(`\uFEFF${text}`),
    'UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  })) {
    it(`reads a .env with ${name}`, async () => {
      withEnvironment({})
      expect((await boot({ '.env': bytes })).config).to.include({ host: 'é.example', port: 81 })
    })
  }

  it('refuses a .env in a code page', async () => {
    expect((await failureOf(boot({ '.env': Buffer.from(text, 'latin1') }))).code).to.equal(
      'CONFIG_BAD_ENCODING',
    )
  })

  for (const [files, options, variables, message] of [
    [
      { 'app/config.js': 'export default { prot: 1 }' },
      {},
      {},
      /config.js {2}The config has no setting 'prot'. Did you mean 'port'/,
    ],
    [{ 'app/config.js': 'export const port = 1' }, {}, {}, /must be an object/],
    [{}, { timeLimit: '5s' }, {}, /createApp\(\) has a wrong 'timeLimit': expected number/],
    [{}, { log: { level: 'loud' } }, {}, /wrong 'log.level'.*"debug"/],
    [{}, { health: true }, {}, /wrong 'health': expected false or string/],
    [{}, { securityHeaders: { xFrameOptions: { action: 'maybe' } } }, {}, /'securityHeaders' is wrong/],
    [{}, { trustProxy: 'yes please' }, {}, /'trustProxy' is wrong/],
    [{}, {}, { PORT: 'eighty' }, /variable PORT has a wrong 'port'/],
  ]) {
    it(`refuses to start: ${message.source}`, async () => {
      withEnvironment(variables)
      const error = await failureOf(boot(files, options))
      expect(error.code).to.equal('CONFIG_INVALID')
      expect(error.message).to.match(message)
    })
  }

  it('listens on loopback in development, however listen is called', async () => {
    withEnvironment({})
    const app = await boot({}, { port: 0 })
    for (const args of [[], [0], ['0'], [{ port: 0 }], [0, () => {}]]) {
      const server = app.listen(...args)
      await once(server, 'listening')
      expect(server.address().address).to.equal('127.0.0.1')
    }
  })
})

describe('what every app has', () => {
  it('sends security headers with pages and errors, and HSTS only in production', async () => {
    const { request } = await serve(FILES, { environment: 'production' })
    for (const path of ['/page', '/nothing']) {
      const { headers } = await request.get(path)
      expect(headers)
        .to.include({ 'x-content-type-options': 'nosniff', 'x-frame-options': 'SAMEORIGIN' })
        .and.not.have.property('x-powered-by')
      expect(headers['content-security-policy']).to.include("script-src 'self'").and.not.include('upgrade')
      expect(headers['strict-transport-security']).to.include('max-age')
    }
    expect((await (await serve(FILES)).request.get('/page')).headers).not.to.have.property(
      'strict-transport-security',
    )
  })

  it("takes helmet's options, with a nonce for each request", async () => {
    let count = 0
    const securityHeaders = {
      contentSecurityPolicy: { directives: { scriptSrc: [() => `'nonce-${++count}'`] } },
    }
    const { request } = await serve(FILES, { securityHeaders })
    for (const nonce of [1, 2])
      await request.get('/page').expect('Content-Security-Policy', new RegExp(`nonce-${nonce}`))
  })

  it('lets a Route change or remove a security header', async () => {
    const page = routeFile(
      "enter() { this.response.set('Referrer-Policy', 'origin').removeHeader('X-Frame-Options') }",
    )
    const { headers } = await (await serve({ ...FILES, 'app/routes/page.js': page })).request.get('/page')
    expect(headers)
      .to.include({ 'referrer-policy': 'origin', 'x-content-type-options': 'nosniff' })
      .and.not.have.property('x-frame-options')
  })

  it('logs each request with its id, and without its query', async () => {
    const { request, logs, app } = await serve({
      ...FILES,
      'app/routes/page.js': routeFile("enter() { this.request.log.info('inside') }"),
    })
    const { headers } = await request.get('/page?token=secret').set('X-Request-Id', 'not an id')
    await request.get('/nothing').set('X-Request-Id', 'from-proxy').expect('X-Request-Id', 'from-proxy')
    await app.close()
    expect(headers['x-request-id']).to.match(/^[0-9a-f-]{36}$/)
    expect(logs[0]).to.include({ msg: 'inside', requestId: headers['x-request-id'] })
    expect(logs[1]).to.include({
      requestId: headers['x-request-id'],
      method: 'GET',
      path: '/page',
      status: 200,
      route: 'page',
    })
    expect(logs[2]).to.include({ requestId: 'from-proxy', status: 404 })
    expect(JSON.stringify(logs)).not.to.include('secret')
  })

  it('answers the health check, unless the map or the config says otherwise', async () => {
    await (await serve(FILES)).request.get('/health').expect(200, { status: 'ok' })
    await (await serve(FILES, { health: false })).request.get('/health').expect(404)
    await (
      await serve({ ...FILES, 'app/routes.js': routesFile("this.get('/health', 'page')") })
    ).request
      .get('/health')
      .expect('page')
  })
})
