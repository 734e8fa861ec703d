import { spawn, spawnSync, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'

export interface RunningServer {
  url: string
  stop(): Promise<void>
}

export function isInstalled(command: string): boolean {
  return !spawnSync(command, ['--version']).error
}

const canPin = availableParallelism() > 1 && isInstalled('taskset')

/** A command, pinned to a core where the system can do that: servers get core 0, and the load core 1. */
export function pinned(core: 0 | 1, command: string, args: string[]): [string, string[]] {
  return canPin ? ['taskset', ['-c', String(core), command, ...args]] : [command, args]
}

/** Runs `servers/<name>.ts` in production, and waits for it to print its port. */
export async function startServer(name: string, env: Record<string, string> = {}): Promise<RunningServer> {
  const file = fileURLToPath(new URL(`../servers/${name}.ts`, import.meta.url))
  const child = spawn(...pinned(0, process.execPath, ['--import', 'tsx', file]), {
    env: { ...process.env, NODE_ENV: 'production', SECRET_KEY: 'benchmarks-only-'.repeat(4), ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  for await (const port of createInterface(child.stdout))
    return { url: `http://127.0.0.1:${port}`, stop: () => stop(child) }
  throw new Error(`The server '${name}' ended before it was listening`)
}

async function stop(child: ChildProcess): Promise<void> {
  if (child.kill()) await once(child, 'exit')
}
