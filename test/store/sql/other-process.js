import { fork } from 'node:child_process'
import { once } from 'node:events'

/** Starts one of the programs in `programs.js`. `done()` resolves to what it returned; `kill()` ends it at once. */
export function startProgram(name, ...args) {
  const child = fork(new URL('programs.js', import.meta.url), [name, JSON.stringify(args)], { execArgv: [] })
  const reports = []
  let result
  child.on('message', (message) =>
    'report' in message ? reports.push(message.report) : (result = message.result),
  )
  const closed = once(child, 'close')
  return {
    reports,
    send: (message) => child.send(message),
    async done() {
      const [code] = await closed
      if (code !== 0) throw new Error(`'${name}' ended with ${code}`)
      return result
    },
    async kill() {
      child.kill('SIGKILL')
      await closed
    },
  }
}
