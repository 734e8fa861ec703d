import crypto from 'node:crypto'
import { syncBuiltinESMExports } from 'node:module'
import { join } from 'node:path'
import { expect } from 'chai'
import express from 'express'
import supertest from 'supertest'
import { testApp } from 'waypost/testing'
import { importModule } from '../../../dist/support/app-modules.js'
import { afterTest, keep, listen } from '../../support/app.js'
import { newApp } from './workbench.js'

const ACCOUNT = { email: 'user@example.com', password: 'a password for a test' }

const NOTE = `import { Route } from 'waypost'
export default class extends Route {
  model() {
    const before = { ...this.session }
    Object.assign(this.session, this.query())
    return before
  }
}`

/** Loads a module that reads NODE_ENV as it loads. */
async function importUnder(environment, file) {
  const { env } = process
  process.env = { ...env, NODE_ENV: environment }
  return importModule(file).finally(() => (process.env = env))
}

// What the generated tests leave out. Those run in generated-app.test.js.
describe('generate auth', function () {
  this.timeout(60_000)

  let root, release, app, db, client, newClient, User, UserSession

  before(async () => {
    const made = await newApp({ files: { 'app/routes/note.ts': NOTE } })
    await made.generate('auth')
    made.edit('app/routes.ts', (text) => text.replace("this.get('/',", "this.get('/note')\n  $&"))
    root = made.root
    release = keep()
    User = (await importUnder('test', join(root, 'app/models/user.ts'))).default
    UserSession = (await importModule(join(root, 'app/models/user-session.ts'))).default
  })
  after(() => release())

  beforeEach(async () => {
    const started = await testApp({ root })
    afterTest(started.close)
    ;({ app, db, client, newClient } = started)
    await User.signUp(ACCOUNT)
  })

  const signIn = (visitor = client, fields = {}) =>
    visitor.post('/sign-in', { json: { ...ACCOUNT, ...fields } })

  it('stores a salted hash with its cost, and reads hashes of another cost', async () => {
    const made = await newApp()
    await made.generate('auth')
    const { hashPassword, verifyPassword } = await importUnder(
      'production',
      join(made.root, 'app/auth/passwords.ts'),
    )
    const [, cost, salt, key] = (await hashPassword(ACCOUNT.password)).split('$')
    expect(cost).to.equal('N=32768,r=8,p=3')
    const expected = crypto.scryptSync(ACCOUNT.password, salt, 32, { N: 32768, r: 8, p: 3, maxmem: 2 ** 26 })
    expect(key).to.equal(expected.toString('base64url'))
    const { passwordHash } = await User.get(1)
    expect(passwordHash).not.to.include(salt)
    expect(await verifyPassword(ACCOUNT.password, passwordHash)).to.equal(true)
  })

  it('does the same work for an unknown address as for a wrong password, and shows the same page', async () => {
    const { scrypt } = crypto
    const costs = []
    crypto.scrypt = (...args) => (costs.push(args[3]), scrypt(...args))
    syncBuiltinESMExports()
    afterTest(() => ((crypto.scrypt = scrypt), syncBuiltinESMExports()))
    const pages = []
    for (const email of [ACCOUNT.email, 'none@example.com']) {
      const page = await client.submit('/sign-in', { user: { email, password: 'a wrong password' } })
      expect(page.status).to.equal(422)
      expect(page.text).to.include(`value="${email}"`).and.not.include('a wrong password')
      pages.push(page.text.replace(email, ''))
    }
    expect(pages[0]).to.equal(pages[1])
    expect(costs).to.eql([costs[0], costs[0]])
  })

  it('takes an address in any case, and a password in either spelling of an accent', async () => {
    await User.signUp({ email: ' Other@Example.com ', password: 'caf\u00e9 au lait, merci' })
    const response = await signIn(client, {
      email: 'OTHER@example.com',
      password: 'cafe\u0301 au lait, merci',
    })
    expect(response.body.user.email).to.equal('other@example.com')
  })

  it('refuses an overlong password before it does any work on it', async () => {
    // Normalising this takes time by the square of its length.
    const password = `a${'\u0301'.repeat(600)}${'\u0316'.repeat(600)}`
    const { normalize } = String.prototype
    const normalised = []
    String.prototype.normalize = function (form) {
      normalised.push(String(this))
      return normalize.call(this, form)
    }
    afterTest(() => (String.prototype.normalize = normalize))
    expect((await signIn(client, { password })).status).to.equal(401)
    const { body } = await client.post('/sign-up', { json: { email: 'other@example.com', password } })
    expect(body.errors).to.eql({ password: ['Password must have at most 1024 characters'] })
    expect(normalised).not.to.include(password)
  })

  it('treats what is not text as blank', async () => {
    const bodies = [
      { email: { $ne: null }, password: { $ne: null } },
      { email: [ACCOUNT.email] },
      { user: 'x' },
      [],
      { email: 'a\0@b.co' },
    ]
    for (const json of bodies) {
      expect((await client.post('/sign-in', { json })).status).to.equal(401)
      expect((await client.post('/sign-up', { json })).status).to.equal(422)
    }
  })

  it('lets nobody in to a user whose hash is blank or damaged', async () => {
    for (const passwordHash of ['', 'scrypt$N=256,r=8,p=3$$', ACCOUNT.password]) {
      await User.update(1, { passwordHash })
      for (const password of ['', ACCOUNT.password])
        expect((await signIn(client, { password })).status).to.equal(401)
    }
  })

  it('takes nothing but the address and the password at sign-up', async () => {
    const json = { ...ACCOUNT, email: 'other@example.com', id: 1, passwordHash: 'mine' }
    const { status, body } = await client.post('/sign-up', { json })
    expect(status).to.equal(201)
    expect(body.user).to.have.keys('id', 'email', 'createdAt', 'updatedAt').and.include({ id: 2 })
    expect((await User.get(2)).passwordHash).to.match(/^scrypt/)
  })

  it('starts a fresh session at sign-in, and ends the one before', async () => {
    await signIn()
    const before = (await client.get('/note.json?cart=3')).body
    await signIn()
    const after = (await client.get('/note.json')).body
    expect(after).to.have.keys('token')
    expect(await UserSession.userFor(before.token)).to.equal(undefined)
    expect(JSON.stringify(await db.collection('user_sessions').find())).not.to.include(after.token)
  })

  it('does not let a sign-in outlive a change of password that it raced with', async () => {
    const checked = await User.authenticate(ACCOUNT.email, ACCOUNT.password)
    await (await User.get(1)).changePassword('a different password')
    expect(await UserSession.userFor(await UserSession.start(checked))).to.equal(undefined)
  })

  it('signs out a user who is deleted', async () => {
    await signIn()
    await User.delete(1)
    expect((await client.get('/account.json')).status).to.equal(401)
  })

  it('shows the user in the layout, and never in JSON', async () => {
    await signIn()
    expect((await client.get('/')).text).to.include(ACCOUNT.email)
    for (const path of ['/note', '/note.json'])
      expect((await client.get(path)).text).not.to.include(ACCOUNT.email)
    expect((await client.get('/account')).headers.get('cache-control')).to.include('no-store')
  })

  it('counts tries at one address however it is spelled, and tries at many from one client', async () => {
    for (let n = 0; n < 10; n++)
      await signIn(client, { email: `${' '.repeat(n)}USER@example.com`, password: 'wrong' })
    expect((await signIn()).status).to.equal(429)
    const statuses = []
    for (let n = 11; n <= 30; n++) statuses.push((await signIn(client, { email: `${n}@example.com` })).status)
    expect(statuses).to.eql([...Array(19).fill(401), 429])
  })

  it('returns only to a page of this site', async () => {
    for (const returnTo of [
      '//other.test/a',
      '/\\other.test',
      'https://other.test/',
      '/.//other.test',
      '/\t/other.test',
      'http://[',
    ]) {
      const visitor = newClient()
      await visitor.get('/note', { query: { returnTo } })
      const response = await visitor.post('/sign-in', { form: ACCOUNT, follow: false })
      expect(response.location, returnTo).to.equal('/')
    }
  })

  it('stays under the prefix that the app is mounted at', async () => {
    const visitor = supertest.agent((await listen(express().use('/blog', app))).url)
    const signIn = () => visitor.post('/blog/sign-in').type('form').send(ACCOUNT)
    await visitor.get('/blog/account?tab=2').expect('location', '/blog/sign-in')
    await signIn().expect('location', '/blog/account?tab=2')
    for (const returnTo of ['/shop', '/blog/../shop', '/blogger']) {
      await visitor.get('/blog/note').query({ returnTo })
      await signIn().expect('location', '/blog/')
    }
  })
})
