import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { ACCOUNT } from '../example/blog.js'
import { eventually, project, REPOSITORY, SECRET_KEY } from './app.js'
import { launch, WAYPOST } from './cli.js'
import { Visitor } from './visitor.js'

export const POST = '/posts/under-load'

// Runs in each server process. SIGUSR2 makes it write down what it holds.
const configFile = (settings) => `import { readdirSync, renameSync, writeFileSync } from 'node:fs'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

console.log('Process ' + process.pid + ' is loading')
process.on('SIGUSR2', () => {
  setFlagsFromString('--expose-gc')
  for (const gc of Array(2).fill(runInNewContext('gc'))) gc()
  const { heapUsed, external, rss } = process.memoryUsage()
  const peak = process.resourceUsage().maxRSS * 1024
  const handles = readdirSync('/dev/fd').length
  writeFileSync('vitals.draft', JSON.stringify({ held: heapUsed + external, rss, peak, handles }))
  renameSync('vitals.draft', 'vitals.json')
})
export default ${JSON.stringify(settings)}`

/** A copy of the example as a project of its own, set up as if behind one proxy. */
export function copyExample(settings, files) {
  const root = project({ 'app/config.js': configFile({ trustProxy: 1, ...settings }), ...files })
  cpSync(join(REPOSITORY, 'app'), join(root, 'app'), { recursive: true })
  symlinkSync(join(REPOSITORY, 'node_modules/markdown-it'), join(root, 'node_modules/markdown-it'))
  return root
}

/** Runs `waypost start` on a free loopback port. `through` is a command to run it with. */
export async function startExample(root, { env, flags = [], through = [] } = {}) {
  const [command, ...args] = [...through, process.execPath, WAYPOST, 'start', ...flags]
  const server = launch(command, args, {
    cwd: root,
    env: { SECRET_KEY, HOST: '127.0.0.1', PORT: '0', ...env },
  })
  const port = Number((await server.printed(/listening on http:\/\/localhost:(\d+)/))[1])

  /** Bytes `held` after a collection, resident now (`rss`) and at the `peak`; and the open file `handles`. */
  async function vitals() {
    const file = join(root, 'vitals.json')
    rmSync(file, { force: true })
    server.child.kill('SIGUSR2')
    await eventually(() => existsSync(file), 30_000)
    return JSON.parse(readFileSync(file, 'utf8'))
  }

  const pids = () => Array.from(server.output.matchAll(/Process (\d+) is loading/g), ([, pid]) => Number(pid))
  return Object.assign(server, { port, vitals, pids })
}

/** Makes the first account and the post at `POST`, whose id is 1. Gives the visitor who is signed in. */
export async function setUpBlog(server) {
  const admin = new Visitor(server)
  await admin.send('GET', '/sign-up', { headers: { accept: 'text/html' } })
  const [, code] = await server.printed(/setup code[^"]* (\S+?)"/)
  const signedUp = await admin.send('POST', '/sign-up', { json: { user: { ...ACCOUNT, code } } })
  expect(signedUp.status, signedUp.text).to.be.below(300)
  const post = { title: 'Under load', body: 'Some *words* to find.', tags: ['load'], draft: false }
  const created = await admin.send('POST', '/admin/posts', { json: { post } })
  expect(created.status, created.text).to.equal(201)
  return admin
}
