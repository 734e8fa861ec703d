import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { afterTest, eventually, REPOSITORY } from './app.js'

export const WAYPOST = join(REPOSITORY, 'bin/waypost.js')

const APP_VARIABLES =
  /^(NODE_ENV|PORT|HOST|DATABASE_URL|TEST_DATABASE_URL|SECRET_KEY|NO_COLOR|FORCE_COLOR|npm_.*)$/

/** Starts a program that the test's own environment does not steer. It is stopped after the test. */
export function launch(command, args, { cwd, env, input } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !APP_VARIABLES.test(name) || /^npm_config_/.test(name),
  )
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), ...env } })
  const running = { child, stdout: '', stderr: '', output: '', code: undefined }
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      running[stream] += text
      running.output += text
    })
  }
  child.stdin.on('error', () => {})
  // With `null`, the caller writes the input.
  if (input !== null) child.stdin.end(input)
  running.ended = once(child, 'close').then(([code, signal]) =>
    Object.assign(running, { code: code ?? signal }),
  )
  running.stop = (signal = 'SIGTERM') => (child.kill(signal), running.ended)
  /** Waits until the output matches, and gives the match. */
  running.printed = (pattern) =>
    eventually(() => {
      const match = pattern.exec(running.output)
      if (match || running.code === undefined) return match
      throw new Error(`It ended with ${running.code} before printing ${pattern}:\n${running.output}`)
    }, 60_000)
  afterTest(running.stop)
  return running
}

/** Starts `waypost` with these arguments, a list or words with spaces between. */
export function startWaypost(args, options) {
  return launch(process.execPath, [WAYPOST, ...(Array.isArray(args) ? args : args.split(' '))], options)
}

/** Runs `waypost` to its end, and gives `{ code, stdout, stderr, output }`. */
export function waypost(args, options) {
  return startWaypost(args, options).ended
}

/** Starts `waypost dev` or `waypost start` on a free loopback port, and waits until it is listening. */
export async function serveWith(command, cwd, env) {
  const running = startWaypost(`${command} --port 0 --host 127.0.0.1`, {
    cwd,
    env: { SECRET_KEY: 'tests-only-'.repeat(4), ...env },
  })
  const [, port] = await running.printed(/listening on http:\/\/localhost:(\d+)/)
  const url = `http://127.0.0.1:${port}`
  const json = async (path, options) => (await fetch(url + path, options)).json()
  return Object.assign(running, { port: Number(port), url, json })
}

export function isRunning(pid) {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}
