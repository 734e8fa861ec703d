import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import glob from 'fast-glob'
import { MODULE_EXTENSIONS } from '../support/app-modules.js'
import { WaypostError } from '../support/errors.js'
import { findAppRoot } from './app-root.js'

export interface TestOptions {
  grep?: string
}

export async function runTests(paths: string[], { grep }: TestOptions): Promise<void> {
  const root = findAppRoot()
  const files =
    paths.length > 0 ? paths.flatMap(named) : ['test', 'app'].flatMap((folder) => testsIn(join(root, folder)))
  if (files.length === 0) throw noTests('test/ or app/')
  const flags = ['--import', import.meta.resolve('tsx'), '--test', '--test-reporter=spec']
  if (grep) flags.push(`--test-name-pattern=${grep}`)
  // Also for a test that calls createApp itself: these win over .env and app/config.ts.
  const env = { ...process.env, NODE_ENV: 'test', DATABASE_URL: 'memory:' }
  const runner = spawn(process.execPath, [...flags, ...files], { cwd: root, env, stdio: 'inherit' })
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => runner.kill(signal))
  const [code] = await once(runner, 'exit')
  process.exitCode = code === 0 ? 0 : 1
}

function named(path: string): string[] {
  const files = statSync(path, { throwIfNoEntry: false })?.isFile() ? [resolve(path)] : testsIn(resolve(path))
  if (files.length === 0) throw noTests(`'${path}'`)
  return files
}

function testsIn(cwd: string): string[] {
  const pattern = `**/*.test.{${MODULE_EXTENSIONS.join(',')}}`
  return glob.sync(pattern, { cwd, absolute: true, ignore: ['**/node_modules/**', 'public/**'] }).sort()
}

function noTests(where: string): WaypostError {
  return new WaypostError(
    'CLI_NO_TESTS',
    `There are no tests in ${where}. A test file's name ends in .test.ts or .test.js.`,
  )
}
