import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect } from 'chai'
import { Route, z } from 'waypost'
import { runRoute } from 'waypost/testing'
import { afterTest, project, routeFile, routesFile } from '../support/app.js'
import { testProject } from './support.js'

const FILES = {
  'app/routes.js': routesFile("this.get('/notes/:id', 'show', { before: [(route) => route.reject(401)] })"),
  'app/steps/stamp.js': "export default (route) => { route.state.out.stamp = 'stamped' }",
  'app/routes/show.js': routeFile(`static before = ['stamp']
    async model() { return { note: await this.db.collection('notes').get(Number(this.param('id'))), user: this.state.user } }`),
  'app/views/show.hbs': '{{note.text}} for {{user}}, {{stamp}}',
}

describe('runRoute', () => {
  it("runs a mapped class with its view, its own steps and the test's data, but not the map's steps", async () => {
    const { app, db, client } = await testProject(FILES)
    const { default: Show } = await import(pathToFileURL(join(app.config.root, 'app/routes/show.js')))
    const note = await db.collection('notes').insert({ text: 'Hello' })

    const result = await runRoute(Show, { params: { id: note.id }, state: { user: 'Ann' } })
    expect(result).to.deep.include({
      status: 200,
      text: 'Hello for Ann, stamped',
      model: { note, user: 'Ann' },
    })
    expect(result.route).to.be.instanceOf(Show)
    expect((await client.get('/notes/1')).status).to.equal(401)
  })

  it("saves the record of a Resource's own create Route", async () => {
    const { app, db } = await testProject({
      'app/routes.js': `import { Resource, z } from 'waypost'
        class Note extends Resource.define('notes', { attributes: { text: z.string() } }) {}
        ${routesFile("this.resource('notes', { resource: Note, before: [(route) => route.reject(401)] })")}`,
      'app/routes/notes/create.js':
        "import { CreateRoute } from 'waypost'\nexport default class extends CreateRoute {}",
    })
    const { default: Create } = await import(
      pathToFileURL(join(app.config.root, 'app/routes/notes/create.js'))
    )

    expect(await runRoute(Create, { json: { text: 'Saved' } })).to.include({
      status: 201,
      location: '/notes/1',
    })
    expect(await db.collection('notes').get(1)).to.include({ text: 'Saved' })
  })

  it('runs a class that is in no map, with a body and a session, and does not follow its redirect', async () => {
    await testProject(FILES)
    class Visit extends Route {
      enter() {
        this.session.visits += this.body().more
        this.redirect(this.pathTo('show', { id: this.params().slug }))
      }
    }
    const { status, location, route } = await runRoute(Visit, {
      params: { slug: 'a/b' },
      json: { more: 2 },
      session: { visits: 1 },
    })
    expect([status, location, route.session.visits]).to.eql([303, '/notes/a%2Fb', 3])
  })

  it('starts an app for the call when none is open', async () => {
    const [before, root] = [process.cwd(), project(FILES)]
    process.chdir(root)
    afterTest(() => process.chdir(before))
    const Refuse = Route.extend({
      async model() {
        await this.db.collection('notes').insert({})
        this.reject(409, `${await this.db.collection('notes').count()} ${this.request.method}`)
      },
    })
    for (const method of ['GET', 'DELETE']) {
      const { body } = await runRoute(Refuse, { method, headers: { accept: 'application/json' } })
      expect(body).to.include({ status: 409, detail: `1 ${method}` })
    }
  })

  it("applies the class's schemas", async () => {
    await testProject(FILES)
    const Count = Route.define({ body: z.object({ count: z.int() }) })
    expect((await runRoute(Count, { json: {} })).body.errors).to.have.keys('count')
  })
})
