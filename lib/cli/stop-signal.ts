import type { ChildProcess } from 'node:child_process'

// One Ctrl-C under npm arrives twice: from the terminal, and passed on by npm.
const ECHO_TIME = 1000

const children = new Set<ChildProcess>()

/** Resolves at SIGTERM or SIGINT. Another one, later, ends the process at once. */
export function stopSignal(): Promise<void> {
  let first: number | undefined
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT'] as const) {
      process.on(signal, () => {
        first ??= performance.now()
        if (performance.now() - first > ECHO_TIME) endAtOnce()
        resolve()
      })
    }
  })
}

/** Has a second signal end this child too. One that is stuck in a loop would never notice that its parent is gone. */
export function endWithParent(child: ChildProcess): void {
  children.add(child.once('exit', () => children.delete(child)))
}

function endAtOnce(): never {
  for (const child of children) child.kill('SIGKILL')
  process.exit(1)
}
