import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import { messageOf, WaypostError, type Place } from './errors.js'
import { applicationPlaces, filePath } from './stack-places.js'

/** Explains why a file did not load, at the line that is to blame. Each loader reports that in its own way. */
export function loadError(cause: unknown, file: string): WaypostError {
  const { stack = '', message = '' } = (cause ?? {}) as Partial<Error>
  const [, source, line, column, text] = /^(.+):(\d+):(\d+): ERROR: (.+)$/m.exec(message) ?? []
  if (source) {
    const place = { file: source, line: Number(line), column: Number(column) + 1 }
    return new WaypostError('FILE_LOAD_FAILED', `Syntax error: ${text}`, { place, cause })
  }
  // The frames below this call belong to whoever started the app.
  const ownFrames = stack.split(/^.*\bimportModule\b.*$/m)[0]
  const place =
    placeInHeading(stack) ??
    missingImport(message) ??
    applicationPlaces(ownFrames)[0] ??
    moduleSyntaxError(stack, file)
  const detail =
    (cause instanceof SyntaxError ? 'Syntax error: ' : '') + messageOf(cause).split('\nRequire stack')[0]
  return new WaypostError('FILE_LOAD_FAILED', detail, { place: place ?? { file }, cause })
}

function placeInHeading(output: string): Place | undefined {
  const [, source, line] = /^((?:file:|\/|[A-Z]:\\).*):(\d+)\r?\n/.exec(output) ?? []
  return source ? { file: filePath(source), line: Number(line) } : undefined
}

function missingImport(message: string): Place | undefined {
  const [, wanted, importer] =
    /^Cannot find (?:module|package) '(.+)' imported from (.+)$/m.exec(message) ?? []
  if (!wanted || !importer) return undefined
  const lines = readFileSync(filePath(importer), 'utf8').split('\n')
  const index = lines.findIndex((line) => /\b(import|from)\b/.test(line) && line.includes(basename(wanted)))
  return { file: filePath(importer), line: index + 1 || undefined }
}

// Node tells where an ES module's syntax is wrong only when that ends the process, so another process
// is asked. It stops at the same error, before any of the application's code runs.
function moduleSyntaxError(stack: string, file: string): Place | undefined {
  if (!/^SyntaxError.*\n\s+at \S*(compileSourceTextModule|moduleStrategy)/.test(stack)) return undefined
  const program = `import ${JSON.stringify(pathToFileURL(file).href)}`
  const flags = [
    '--no-warnings',
    '--import',
    import.meta.resolve('tsx'),
    '--input-type=module',
    '--eval',
    program,
  ]
  const { stderr } = spawnSync(process.execPath, flags, { encoding: 'utf8', timeout: 10_000 })
  return placeInHeading(stderr?.trimStart() ?? '')
}
