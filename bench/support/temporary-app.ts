import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** Writes a project with `waypost` installed, which is removed when this process ends. Give it to a server as `APP_ROOT`. */
export function temporaryApp(files: Record<string, string>): string {
  const root = mkdtempSync(join(tmpdir(), 'waypost-bench-'))
  process.on('exit', () => rmSync(root, { recursive: true, force: true }))
  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  mkdirSync(join(root, 'node_modules'))
  symlinkSync(
    fileURLToPath(new URL('../..', import.meta.url)),
    join(root, 'node_modules/waypost'),
    'junction',
  )
  return root
}
