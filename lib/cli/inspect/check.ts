import { join } from 'node:path'
import { check } from '../../inspect/check/check.js'
import { findingsOf, type Fault, type Finding } from '../../inspect/check/finding.js'
import { applicationSubject } from '../../inspect/subject.js'
import { writeTypes } from '../../inspect/types/write-types.js'
import { loadMigrations } from '../../model/migrations/load-migrations.js'
import { toleratingClashes } from '../../routing/route-table.js'
import { messageOf } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'
import { countOf, print, style, warn } from '../output.js'
import { loadForReading } from './load.js'

export async function runCheck(): Promise<void> {
  const root = findAppRoot()
  const faults: Fault[] = []
  const note = (error: unknown): void => void faults.push({ error })
  const application = await toleratingClashes(note, () => loadForReading(note)).catch(note)
  await loadMigrations(join(root, 'app/migrations')).catch(note)
  if (!application) return report(findingsOf(faults, root), 'The app does not load, so the rest is unchecked')

  // A read-only checkout can still be checked.
  await writeTypes(application).catch((reason: unknown) =>
    warn(`The types were not written: ${messageOf(reason)}`),
  )
  const findings = await check(applicationSubject(application), faults)
  report(findings, `Checked ${countOf(application.endpoints.length, 'route')}`)
}

function report(findings: Finding[], extent: string): void {
  for (const { severity, code, file, line, message } of findings) {
    const paint = severity === 'error' ? style.red : style.yellow
    print(
      [file && style.cyan(`${file}:${line}`), paint(severity), style.dim(code)].filter(Boolean).join('  '),
    )
    print(`${message.replace(/^/gm, '  ')}\n`)
  }
  const errors = findings.filter(({ severity }) => severity === 'error').length
  const counts = `${countOf(errors, 'error')}, ${countOf(findings.length - errors, 'warning')}`
  print(`${extent}: ${findings.length > 0 ? counts : style.green('no problems')}.`)
  if (errors > 0) process.exitCode = 1
}
