// One Ctrl-C under npm arrives twice: from the terminal, and passed on by npm.
const ECHO_TIME = 1000

/** Resolves at SIGTERM or SIGINT. Another one, later, ends the process at once. */
export function stopSignal(): Promise<void> {
  let first: number | undefined
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT'] as const) {
      process.on(signal, () => {
        first ??= performance.now()
        if (performance.now() - first > ECHO_TIME) process.exit(1)
        resolve()
      })
    }
  })
}
