import assert from 'node:assert/strict'
import { load, LOAD_TOOL } from './load.js'
import { startServer, type RunningServer } from './processes.js'
import { figure, heading } from './report.js'
import type { SuiteOptions } from './suite.js'

export interface Entrant {
  /** A file in `servers/`. Entrants with the same server and `env` share one process. */
  server: string
  env?: Record<string, string>
  path: string
  /** What it must answer. By default, what the first entrant does. */
  body?: string
}

export interface RaceOptions extends SuiteOptions {
  accept?: string
}

// Of the connection, not of the application.
const TRANSPORT_HEADERS = ['date', 'connection', 'keep-alive']

/** Checks that the entrants answer alike, loads them in alternating rounds, and gives each one's median requests a second. */
export async function race<Label extends string>(
  title: string,
  entrants: Record<Label, Entrant>,
  options: RaceOptions,
): Promise<Record<Label, number>> {
  const { quick, accept = 'application/json' } = options
  const [rounds, seconds] = quick ? [3, 1] : [7, 2]
  const servers = new Map<string, RunningServer>()
  const runs: (Entrant & { label: string; url: string; samples: number[] })[] = []
  heading(`${title} (${LOAD_TOOL}, ${rounds} rounds of ${seconds} s)`)
  try {
    for (const [label, entrant] of Object.entries<Entrant>(entrants)) {
      const key = JSON.stringify([entrant.server, entrant.env])
      if (!servers.has(key)) servers.set(key, await startServer(entrant.server, entrant.env))
      runs.push({ ...entrant, label, url: servers.get(key)!.url + entrant.path, samples: [] })
    }
    await checkAlike(runs, accept)
    for (const { url } of runs) await load(url, seconds, accept)
    for (let round = 0; round < rounds; round++) {
      for (const run of round % 2 === 0 ? runs : runs.toReversed())
        run.samples.push(await load(run.url, seconds, accept))
    }
  } finally {
    await Promise.all([...servers.values()].map((server) => server.stop()))
  }
  return Object.fromEntries(
    runs.map(({ label, samples }) => [label, figure(label, samples, 'requests/s')]),
  ) as Record<Label, number>
}

async function checkAlike(runs: (Entrant & { label: string; url: string })[], accept: string): Promise<void> {
  let first: { headers: object; body: string } | undefined
  for (const { label, url, body: expected } of runs) {
    const response = await fetch(url, { headers: { accept } })
    const headers = Object.fromEntries(
      [...response.headers].filter(([name]) => !TRANSPORT_HEADERS.includes(name)),
    )
    const body = await response.text()
    first ??= { headers, body }
    assert.equal(response.status, 200, `${label} answered ${response.status}: ${body}`)
    assert.equal(body, expected ?? first.body)
    assert.deepEqual(headers, first.headers)
  }
}
