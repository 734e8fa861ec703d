import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import type { Request, Response } from 'express'
import { pathOf } from '../http/request-path.js'
import { WaypostError } from '../support/errors.js'
import type { Helper, HelperOptions } from '../views/helper.js'

const PREFIX = '/_waypost/'
const FOLDER = new URL('../browser/', import.meta.url)
const ENTRY = /^(client|resource)\.js$/

/** What the build wrote: every file's name, and the file of each entry. */
interface Manifest {
  entries: Record<string, string>
  files: string[]
}

let manifest: Manifest | undefined
const contents = new Map<string, { plain: Buffer; gzipped: Buffer }>()

/**
 * Serves `waypost/client` to pages that have no build, and says whether the request was for it. The files under
 * `/_waypost/client/` are named for their content; `/_waypost/client.js` is one line that leads to them.
 */
export function serveReadyModule(request: Request, response: Response): boolean {
  if (!request.url.startsWith(PREFIX) || (request.method !== 'GET' && request.method !== 'HEAD')) return false
  const name = pathOf(request).slice(PREFIX.length)
  const hashed = name.startsWith('client/') ? name.slice('client/'.length) : undefined
  if (hashed === undefined ? !ENTRY.test(name) : !built().files.includes(hashed)) return false

  response.setHeader('Content-Type', 'text/javascript; charset=utf-8')
  if (hashed === undefined) {
    const file = built().entries[name.slice(0, -'.js'.length)]
    response.set({ 'Cache-Control': 'public, max-age=0, must-revalidate', ETag: `"${file}"` })
    response.send(`export * from './client/${file}'\n`)
  } else {
    const gzip = request.acceptsEncodings('gzip') !== false
    response.vary('Accept-Encoding').set('Cache-Control', 'public, max-age=31536000, immutable')
    if (gzip) response.setHeader('Content-Encoding', 'gzip')
    response.send(contentOf(hashed)[gzip ? 'gzipped' : 'plain'])
  }
  return true
}

/** `{{clientPath}}` and `{{clientPath "resource"}}`: the hashed URL of a ready module. */
export const clientPath: Helper = (...args: unknown[]) => {
  const { scope } = args.pop() as HelperOptions
  const [entry = 'client'] = args
  if (ENTRY.test(`${String(entry)}.js`))
    return `${scope.baseUrl}${PREFIX}client/${built().entries[entry as string]}`
  throw new WaypostError('CLIENT_UNKNOWN_MODULE', 'Write {{clientPath}} or {{clientPath "resource"}}.')
}

function built(): Manifest {
  try {
    return (manifest ??= JSON.parse(readFileSync(new URL('manifest.json', FOLDER), 'utf8')) as Manifest)
  } catch (cause) {
    const detail =
      "This copy of Waypost lacks its browser modules. Install it again, or in a checkout run 'npm run build'."
    throw new WaypostError('CLIENT_NOT_BUILT', detail, { cause })
  }
}

function contentOf(file: string): { plain: Buffer; gzipped: Buffer } {
  if (!contents.has(file)) {
    const plain = readFileSync(new URL(file, FOLDER))
    contents.set(file, { plain, gzipped: gzipSync(plain) })
  }
  return contents.get(file)!
}
