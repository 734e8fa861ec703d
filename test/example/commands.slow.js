import { cpSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { project, REPOSITORY } from '../support/app.js'
import { serveWith, waypost } from '../support/cli.js'
import { ACCOUNT } from './blog.js'

/** A copy, so that the checkout's own storage/ is left alone. */
function copyOfExample() {
  const root = project({})
  cpSync(join(REPOSITORY, 'app'), join(root, 'app'), { recursive: true })
  symlinkSync(
    join(REPOSITORY, 'node_modules/markdown-it'),
    join(root, 'node_modules/markdown-it'),
    'junction',
  )
  return root
}

describe('the example on the command line', () => {
  it('passes waypost check without a warning', async () => {
    const { code, output } = await waypost('check', { cwd: copyOfExample() })
    expect(code, output).to.equal(0)
    expect(output).to.include('no problems')
  })

  it('starts with its posts and no set-up, seeds only once, and prints the setup code', async () => {
    const { scripts } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'))
    const command = scripts.start.replace('node bin/waypost.js ', '')
    const root = copyOfExample()

    const first = await serveWith(command, root, { SECRET_KEY: undefined })
    expect((await first.json('/posts.json')).page.total).to.equal(9)
    await fetch(`${first.url}/admin`)
    const [, code] = await first.printed(/setup code .* is (\w{20})/)
    await first.stop()

    const second = await serveWith(command, root, { SECRET_KEY: undefined })
    expect((await second.json('/posts.json')).page.total).to.equal(9)
    const body = new URLSearchParams({ ...ACCOUNT, code })
    const { user } = await second.json('/sign-up.json', { method: 'POST', body })
    expect(user.email).to.equal(ACCOUNT.email)
  })
})
