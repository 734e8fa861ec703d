import { basename, dirname, extname } from 'node:path'
import type { Request, RequestHandler, Response } from 'express'
import type { Asset, Assets } from '../views/assets.js'
import { searchParamsOf } from './request-path.js'

const FOREVER = 'public, max-age=31536000, immutable'
const REVALIDATE = 'public, max-age=0, must-revalidate'
const FILE_HEADERS = [
  'Accept-Ranges',
  'Cache-Control',
  'Content-Length',
  'Content-Type',
  'ETag',
  'Last-Modified',
]

/** Serves `app/public/`, and passes on every other request. */
export function staticFiles(assets: Assets): RequestHandler {
  return (request, response, next) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return next()
    const name = nameIn(request.url)
    const asset = name === undefined ? undefined : assets.find(name)
    if (!asset) return next()

    response.type(extname(name!) || 'bin')
    response.setHeader('ETag', `"${asset.version}"`)
    response.setHeader('Cache-Control', asksForCurrent(request, asset) ? FOREVER : REVALIDATE)
    const options = { root: dirname(asset.file), cacheControl: false }
    response.sendFile(basename(asset.file), options, (error) => error && failed(error, response, next))
  }
}

function nameIn(url: string): string | undefined {
  const end = url.indexOf('?')
  const name = end === -1 ? url.slice(1) : url.slice(1, end)
  if (!name.includes('%')) return name
  try {
    return /%2f/i.test(name) ? undefined : decodeURIComponent(name)
  } catch {
    return undefined
  }
}

// During a deploy an old process may be asked for the new version. Its answer must not be kept.
function asksForCurrent({ url }: Request, { version }: Asset): boolean {
  return searchParamsOf(url).get('v') === version
}

function failed(error: Error & { status?: number }, response: Response, next: (error?: Error) => void): void {
  if (response.headersSent || response.destroyed) return void response.destroy()
  for (const header of FILE_HEADERS) response.removeHeader(header)
  if (error.status === 412 || error.status === 416) response.status(error.status).end()
  else next(error.status === 404 ? undefined : error)
}
