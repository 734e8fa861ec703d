import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { messageOf, WaypostError } from '../../support/errors.js'

/** Runs npm. On Windows that takes a shell, so `args` must be fixed words, never a user's text. */
export async function npm(args: string[], { cwd, quiet }: { cwd: string; quiet?: boolean }): Promise<void> {
  const child = spawn('npm', args, {
    cwd,
    shell: process.platform === 'win32',
    stdio: ['ignore', quiet ? 'ignore' : 'inherit', 'inherit'],
  })
  const fault = await once(child, 'close').then(
    ([code, signal]) => code !== 0 && `ended with ${code ?? signal}`,
    (reason: unknown) => `did not start (${messageOf(reason)})`,
  )
  if (fault) throw new WaypostError('CLI_NPM_FAILED', `'npm ${args[0]}' ${fault}.`)
}
