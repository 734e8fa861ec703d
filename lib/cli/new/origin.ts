import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { ownPackage, PACKAGE_ROOT } from '../own-package.js'
import { npm } from './npm.js'

/** Where this copy of Waypost came from, and so how a new app names it in its dependencies. */
export interface Origin {
  kind: 'checkout' | 'git' | 'registry' | 'vendored'
  specifier: string
}

interface Lockfile {
  packages?: Record<string, { resolved?: string } | undefined>
}

/** A registry is named only when npm's own record shows that this copy came from one. */
export function findOrigin(): Origin {
  const { version } = ownPackage()
  if (existsSync(join(PACKAGE_ROOT, 'lib')))
    return { kind: 'checkout', specifier: `file:${PACKAGE_ROOT.replaceAll('\\', '/')}` }
  const entry = lockEntry()
  if (entry?.resolved?.startsWith('git')) return { kind: 'git', specifier: entry.resolved }
  // npm may be set to leave a registry's addresses out of its records, but never those of other sources.
  if (entry && (!entry.resolved || entry.resolved.endsWith(`/waypost/-/waypost-${version}.tgz`)))
    return { kind: 'registry', specifier: `^${version}` }
  return { kind: 'vendored', specifier: `file:vendor/waypost-${version}.tgz` }
}

/** This copy as a tarball, since the one that it came from may be gone by the app's next install. */
export async function packOwnCopy(): Promise<Buffer> {
  const copy = mkdtempSync(join(tmpdir(), 'waypost-pack-'))
  try {
    cpSync(PACKAGE_ROOT, copy, { recursive: true, filter: (path) => basename(path) !== 'node_modules' })
    // Some versions of npm would run the build even under --ignore-scripts, and its source is not here.
    writeFileSync(
      join(copy, 'package.json'),
      JSON.stringify({ ...ownPackage(), scripts: undefined }, null, 2),
    )
    await npm(['pack', '--loglevel=error'], { cwd: copy, quiet: true })
    return readFileSync(join(copy, `waypost-${ownPackage().version}.tgz`))
  } finally {
    rmSync(copy, { recursive: true, force: true })
  }
}

function lockEntry(): { resolved?: string } | undefined {
  const file = join(dirname(PACKAGE_ROOT), '.package-lock.json')
  if (!existsSync(file)) return undefined
  return (JSON.parse(readFileSync(file, 'utf8')) as Lockfile).packages?.['node_modules/waypost']
}
