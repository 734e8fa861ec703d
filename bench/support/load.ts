import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { promisify } from 'node:util'
import { isInstalled, pinned } from './processes.js'

const CONNECTIONS = '64'
const run = promisify(execFile)

export const LOAD_TOOL = isInstalled('wrk') ? 'wrk' : 'autocannon'

/** Requests a second. Throws if any request failed. */
export function load(url: string, seconds: number, accept: string): Promise<number> {
  return (LOAD_TOOL === 'wrk' ? withWrk : withAutocannon)(url, seconds, accept)
}

async function withWrk(url: string, seconds: number, accept: string): Promise<number> {
  const { stdout } = await run(
    ...pinned(1, 'wrk', ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-H', `Accept: ${accept}`, url]),
  )
  const rate = /Requests\/sec:\s+([\d.]+)/.exec(stdout)?.[1]
  if (!rate || /Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests to ${url} failed:\n${stdout}`)
  return Number(rate)
}

async function withAutocannon(url: string, seconds: number, accept: string): Promise<number> {
  const program = createRequire(import.meta.url).resolve('autocannon/autocannon.js')
  const args = [program, '--json', '-c', CONNECTIONS, '-d', String(seconds), '-H', `Accept=${accept}`, url]
  const { stdout } = await run(...pinned(1, process.execPath, args))
  const { errors, non2xx, requests } = JSON.parse(stdout) as {
    errors: number
    non2xx: number
    requests: { average: number }
  }
  if (errors + non2xx > 0) throw new Error(`${errors + non2xx} requests to ${url} failed`)
  return requests.average
}
