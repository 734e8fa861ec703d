import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

const OUTPUT = /\.(js|d\.ts)$/

// npm runs `prepare` whenever an app that links to this checkout is installed, though it is built already.
const isLinked = realpathSync(process.env.npm_config_local_prefix ?? '.') !== realpathSync('.')
const isInstall = ['install', 'ci', 'exec', 'update', 'uninstall'].includes(process.env.npm_command)
if (process.argv.includes('--unless-linked') && isLinked && isInstall && existsSync('dist/index.js'))
  process.exit()

// tsc leaves behind the output of a source that has been moved or deleted, and it would be packed.
for (const name of existsSync('dist') ? readdirSync('dist', { recursive: true }) : []) {
  if (OUTPUT.test(name) && !existsSync(join('lib', name.replace(OUTPUT, '.ts')))) rmSync(join('dist', name))
}

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' })
process.exitCode = status ?? 1
if (status === 0) await import('./build-browser.js')
