import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import { afterTest, eventually } from '../support/app.js'
import { isRunning, serveWith } from '../support/cli.js'
import { servedApp } from './served-app.js'

// Within a second of the first, a signal is taken for its echo.
const PAST_THE_ECHO = 1500

describe('a second Ctrl-C', () => {
  for (const command of ['dev', 'start --workers 1']) {
    it(`leaves no process of \`${command}\` behind, even one that is stuck in a loop`, async () => {
      const server = await serveWith(command, servedApp())
      const { pid } = await server.json('/info')
      afterTest(() => server.code === undefined && isRunning(pid) && process.kill(pid, 'SIGKILL'))
      void fetch(`${server.url}/hang`).catch(() => {})
      await server.printed(/The loop has begun/)

      server.child.kill('SIGINT')
      await delay(PAST_THE_ECHO)
      server.child.kill('SIGINT')

      // The output closes only when every process that shares it has ended.
      await eventually(() => server.code !== undefined)
      expect(server.code).to.equal(1)
    })
  }
})
