import { eventually, routeFile, routesFile, serve } from '../../support/app.js'

export const MARKUP = '<img src=x onerror=alert(1)>'

const model = (body) => `import { Resource, z } from 'waypost'\nexport default class ${body}`
const withModels = (source) =>
  `import Item from '../models/item.js'\nimport User from '../models/user.js'\n${source}`

export const SHOP = {
  'app/routes.js': `import Item from './models/item.js'\n${routesFile(`
    this.get('/', 'home')
    this.resource('items', { resource: Item, only: ['index', 'show', 'create'] })
    this.get('/loop')
    this.get('/scan')
    this.get('/fail')
    this.get('/unwritten')
    this.post('/sign-in')
    this.get('/reset/:token', 'reset')
    this.redirect('/old', '/items')
    this.namespace('admin', { before: 'requireAdmin' }, function () {
      this.resource('items', { resource: Item, only: ['index', 'destroy'] })
    })`)}`,
  'app/models/item.js': model(`Item extends Resource.define('items', {
    attributes: { title: z.string(), margin: z.string().optional() }, hidden: ['margin'] }) {}`),
  'app/models/user.js': model(`User extends Resource.define('users', {
    attributes: { email: z.string(), recovery: z.string() }, hidden: ['recovery'] }) {}`),
  'app/steps/require-admin.js': `export default (route) => route.query().admin || route.reject(403, 'Admins only')`,
  'app/routes/loop.js': withModels(
    routeFile(`async model() {
      for (let id = 1; id <= Number(this.query().times ?? 5); id++) await Item.get(id)
      return { count: await Item.count() }
    }`),
  ),
  'app/routes/scan.js': withModels(
    routeFile(`async model() { return { found: await Item.find({ title: 'x' }) } }`),
  ),
  'app/routes/fail.js': routeFile(`afterModel() {\n  throw new Error(this.query().why ?? 'Out of stock')\n}`),
  'app/routes/sign-in.js': withModels(
    routeFile(`async model() {
      const { email, password } = this.body().user
      await User.findOne({ email, recovery: 'made-on-the-server' })
      await this.db.collection('logins').findOne({ word: password })
      await this.db.collection('sessions').get('a-session-id')
      this.session.userId = 1
      if (this.query().fail) throw new Error('No such password: ' + password)
      this.redirect('/reset/sent-by-redirect')
    }`),
  ),
  'app/routes/reset.js': routeFile(`model() { return {} }`),
  'app/views/home.hbs': '<h1>Shop</h1>',
  'app/views/loop.hbs': '{{count}}',
  'app/views/errors/default.hbs': 'Our own {{status}} page',
}

export const serveShop = (files, options) =>
  serve({ ...SHOP, ...files }, { environment: 'development', ...options })

/** A page as it reads: without tags, and with entities decoded. */
export function textOf(markup) {
  const entities = { '&lt;': '<', '&gt;': '>', '&quot;': '"', '&#x27;': "'", '&#x3D;': '=', '&amp;': '&' }
  return markup
    .replace(/<style>.*?<\/style>|<\/?(wbr|var)>/gs, '')
    .replace(/<span class="(keyword|string|number|name|comment)">(.*?)<\/span>/g, '$2')
    .replace(/<[^>]*>/g, ' ')
    .replace(/&[#\w]+;/g, (entity) => entities[entity] ?? entity)
    .replace(/\s+/g, ' ')
}

/** The ids in the viewer's list, newest first. */
export async function listed(request, base = '/_routes') {
  const { text } = await request.get(`${base}/parts/requests`).expect(200)
  return [...text.matchAll(/id="request-(\w+)" data-state/g)].map(([, id]) => id)
}

let sent = 0

/** Sends a supertest request, and gives the viewer's page about it. */
export async function pageAbout(request, sending, base = '/_routes') {
  const sentAs = `sent-${++sent}`
  await sending.set('X-Request-Id', sentAs)
  const item = new RegExp(`id="request-(\\w+)" data-state="done" data-sent-as="${sentAs}"`)
  const [, id] = await eventually(async () => item.exec((await request.get(`${base}/parts/requests`)).text))
  const { text: markup } = await request.get(`${base}/requests/${id}`).expect(200)
  return { markup, text: textOf(markup) }
}
