import { fileURLToPath } from 'node:url'
import type { Place } from './errors.js'

const FRAMEWORK = fileURLToPath(new URL('..', import.meta.url))
const FRAME = /^\s+at (?:.*? \()?(?:async )?(.+?):(\d+):(\d+)\)?$/

/** The frames of a stack trace that lie in the application: not in Node, Waypost or another package. */
export function applicationPlaces(stack = ''): Place[] {
  return stack.split('\n').flatMap((frame) => {
    const [, source, line, column] = FRAME.exec(frame) ?? []
    if (!source || source.startsWith('node:')) return []
    const file = filePath(source)
    if (file.startsWith(FRAMEWORK) || /[\\/]node_modules[\\/]/.test(file)) return []
    return [{ file, line: Number(line), column: Number(column) }]
  })
}

/** The application line that led to this call. Read from the printed stack, which follows source maps. */
export function callerPlace(): Place | undefined {
  return applicationPlaces(new Error().stack)[0]
}

/** Stack traces name ES modules by URL, and CommonJS ones by path. */
export function filePath(source: string): string {
  return source.startsWith('file:') ? fileURLToPath(source) : source
}
