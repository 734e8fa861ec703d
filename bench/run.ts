import { readdirSync } from 'node:fs'
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { missedTargets } from './support/report.js'
import type { Suite } from './support/suite.js'

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean', default: false } },
  allowPositionals: true,
})
const suites = readdirSync(new URL('suites', import.meta.url))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3))

const unknown = positionals.find((name) => !suites.includes(name))
if (unknown) {
  console.error(`There is no benchmark '${unknown}'. Choose from: ${suites.join(', ')}.`)
  process.exit(2)
}

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
)
for (const name of positionals.length > 0 ? positionals : suites) {
  const { default: suite } = (await import(`./suites/${name}.js`)) as { default: Suite }
  await suite(values)
}

if (missedTargets.length > 0) {
  console.log(`\nMissed: ${missedTargets.join('; ')}`)
  process.exitCode = 1
}
