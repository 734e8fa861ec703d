import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The folder of the copy of Waypost that is running. */
export const PACKAGE_ROOT = dirname(fileURLToPath(new URL('../../package.json', import.meta.url)))

export interface OwnPackage {
  version: string
  engines: { node: string }
  allowScripts: Record<string, boolean>
  dependencies: Record<string, string>
  devDependencies: Record<string, string>
}

export function ownPackage(): OwnPackage {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as OwnPackage
}
