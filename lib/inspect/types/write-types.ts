import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { RouteMap } from '../../route/define-routes.js'
import { routeDeclarations } from './route-declarations.js'

/** Writes `.waypost/types.d.ts`, and gives its path. A file that is up to date is not touched, so no watcher wakes. */
export async function writeTypes({
  settings,
  map,
}: {
  settings: { root: string }
  map: RouteMap
}): Promise<string> {
  const file = join(settings.root, '.waypost', 'types.d.ts')
  const text = routeDeclarations(map.routes)
  if (text === (await readFile(file, 'utf8').catch(() => undefined))) return file
  await mkdir(dirname(file), { recursive: true })
  // `dev` and `check` may write while a compiler reads.
  const draft = `${file}.${process.pid}`
  await writeFile(draft, text)
  await rename(draft, file)
  return file
}
