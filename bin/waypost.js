#!/usr/bin/env node
import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

const MAIN = 'dist/cli/main.js'
const args = process.argv.slice(2)

// An app is run by the copy of Waypost that it imports, whose classes are the ones that its files extend.
function installedMain(folder) {
  const file = join(folder, 'node_modules/waypost', MAIN)
  if (existsSync(file)) return pathToFileURL(realpathSync(file))
  const isTop = dirname(folder) === folder || existsSync(join(folder, 'app'))
  return isTop ? undefined : installedMain(dirname(folder))
}

const entry = (args[0] !== 'new' && installedMain(process.cwd())) || new URL(`../${MAIN}`, import.meta.url)
if (!existsSync(entry)) {
  console.error("This checkout of Waypost is not built. Run 'npm install' in it first.")
  process.exit(1)
}
const { main } = await import(entry)
await main(args)
