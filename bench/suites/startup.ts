import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { RESOURCES } from '../support/hundred-resources.js'
import { figure, heading, ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'

const WAYPOST = fileURLToPath(new URL('../../bin/waypost.js', import.meta.url))
const env = {
  ...process.env,
  // Node reads these at every start, which would slow both sides alike and flatter the ratios.
  NODE_EXTRA_CA_CERTS: undefined,
  NODE_OPTIONS: undefined,
  SECRET_KEY: 'benchmarks-only-'.repeat(4),
  DATABASE_URL: 'sqlite:storage/app.db',
}

const mapFile = (lines: string[]): string =>
  `import { defineRoutes } from 'waypost'\nexport default defineRoutes(function () {\n${lines.join('\n')}\n})\n`

const routeFile = (name: string): string => `import { Route } from 'waypost'
export default class extends Route {
  model(): object {
    return { route: '${name}', id: this.param<string>('id') }
  }
}`

export default async function startup({ quick }: SuiteOptions): Promise<void> {
  heading('The command line')
  const [bare, help] = await takeTurns(quick ? 10 : 40, [
    () => timeToExit(['-e', '0']),
    () => timeToExit([WAYPOST, '--help']),
  ])
  ratio('--help / bare Node', figure('waypost --help', help!, 'ms') / figure('node -e 0', bare!, 'ms'), {
    atMost: 3,
  })

  heading('From waypost start to listening, TypeScript cached')
  const files = RESOURCES.flatMap((name) => [`${name}/index`, `${name}/show`])
  const roots = [
    temporaryApp({ 'app/routes.ts': mapFile([]) }),
    temporaryApp({
      'app/routes.ts': mapFile(RESOURCES.map((name) => `  this.resource('${name}')`)),
      ...Object.fromEntries(files.map((name) => [`app/routes/${name}.ts`, routeFile(name)])),
    }),
  ]
  const [empty, large] = await takeTurns(
    quick ? 5 : 15,
    roots.map((root) => () => timeToListen(root)),
  )
  const title = `${RESOURCES.length * 7} routes, ${files.length} Route files`
  ratio('large app / empty app', figure(title, large!, 'ms') / figure('an empty app', empty!, 'ms'), {
    atMost: 3,
  })
}

/** The samples of each measurement, after one round that fills the caches. */
async function takeTurns(rounds: number, measurements: (() => Promise<number>)[]): Promise<number[][]> {
  const samples = measurements.map((): number[] => [])
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of measurements.entries()) samples[index]!.push(await measure())
  }
  return samples.map((times) => times.slice(1))
}

async function timeToExit(args: string[]): Promise<number> {
  const start = performance.now()
  const [code] = await once(spawn(process.execPath, args, { env, stdio: 'ignore' }), 'exit')
  if (code !== 0) throw new Error(`node ${args.join(' ')} ended with ${code}`)
  return performance.now() - start
}

async function timeToListen(cwd: string): Promise<number> {
  const start = performance.now()
  const args = [WAYPOST, 'start', '--port', '0', '--host', '127.0.0.1']
  const server = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
  for await (const line of createInterface(server.stdout)) {
    if (!line.includes('listening')) continue
    const time = performance.now() - start
    server.kill()
    await once(server, 'exit')
    return time
  }
  throw new Error('The app ended before it was listening')
}
