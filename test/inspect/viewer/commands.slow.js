import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { waypost } from '../../support/cli.js'
import { serveShop, textOf } from './shop.js'

describe('the viewer and the command line', () => {
  it('give the same table and the same OpenAPI document', async () => {
    const { request, root } = await serveShop()
    for (const [command, path] of [
      ['routes --json', '/_routes'],
      ['openapi', '/_routes/openapi.json'],
    ]) {
      const { stdout } = await waypost(command, { cwd: root })
      await request.get(path).accept('json').expect(200, JSON.parse(stdout))
    }
  })

  it("agree on the command that makes a missing route's files", async () => {
    const { request, root } = await serveShop()
    const page = textOf((await request.get('/unwritten').expect(500)).text)
    const [, routeFile, view, command] =
      /Route file (app\S+) View (\S+) .* npx waypost (generate \S+ \S+)/.exec(page)
    const { code, output } = await waypost(command, { cwd: root })
    expect(code, output).to.equal(0)
    expect([routeFile, view].filter((file) => !existsSync(join(root, file)))).to.eql([])
    await request.get('/unwritten').expect(200)
  })
})
