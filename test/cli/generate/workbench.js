import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import glob from 'fast-glob'
import { destroy } from '../../../dist/cli/generate/destroy.js'
import { generate } from '../../../dist/cli/generate/generate.js'
import { planApp } from '../../../dist/cli/new/app-files.js'
import { failureOf, project, REPOSITORY, writeFiles } from '../../support/app.js'
import { launch, waypost } from '../../support/cli.js'

/** What `work` prints, on either stream. */
async function printed(work) {
  const writes = [process.stdout.write, process.stderr.write]
  let output = ''
  process.stdout.write = process.stderr.write = (text) => Boolean((output += text))
  try {
    await work()
    return output
  } finally {
    ;[process.stdout.write, process.stderr.write] = writes
  }
}

/** A new app, with Waypost linked in. Its generators run in this process, which is far quicker than the command. */
export async function newApp({ api = false, files = {} } = {}) {
  const root = project({})
  const origin = { kind: 'checkout', specifier: `file:${REPOSITORY}` }
  await printed(() => planApp(root, { api, database: 'sqlite' }, origin).apply({ force: true }))
  symlinkSync(join(REPOSITORY, 'node_modules/@types'), join(root, 'node_modules/@types'), 'junction')
  writeFiles(root, files)

  const runner = (command) => (line, flags) => {
    const [kind, name = '', ...fields] = Array.isArray(line) ? line : line.split(' ')
    return printed(() => command(kind, { name, fields, ...flags }, root))
  }
  const read = (path) => readFileSync(join(root, path), 'utf8')
  const app = {
    root,
    read,
    generate: runner(generate),
    destroy: runner(destroy),
    edit: (path, change) => writeFileSync(join(root, path), change(read(path))),
    /** Every folder, and the bytes of every file. */
    snapshot: () =>
      Object.fromEntries(
        glob
          .sync('**', {
            cwd: root,
            dot: true,
            onlyFiles: false,
            markDirectories: true,
            ignore: ['**/node_modules'],
          })
          .map((path) => [path, path.endsWith('/') || readFileSync(join(root, path), 'latin1')]),
      ),
    /** Expects `work` to fail with this code and to change nothing, and gives the message. */
    async refuses(code, work) {
      const before = app.snapshot()
      const error = await failureOf(work)
      expect(error.code, error.stack).to.equal(code)
      expect(app.snapshot()).to.eql(before)
      return error.detail
    },
  }
  return app
}

/** Runs an app's own tests, and gives how many passed. One process takes them all, to save starting one for each file. */
export async function expectTestsToPass({ root }) {
  const imports = glob.sync('test/**/*.test.ts', { cwd: root }).map((file) => `import './${file}'\n`)
  writeFiles(root, { 'all.test.ts': imports.join('') })
  const { code, output } = await waypost('test all.test.ts', { cwd: root })
  expect(code, output).to.equal(0)
  return Number(/pass (\d+)/.exec(output)[1])
}

/** What the app's `npm run check` does. Gives the output of `waypost check`. */
export async function expectChecksToPass({ root }) {
  const checked = await waypost('check', { cwd: root })
  expect(checked.code, checked.output).to.equal(0)
  const tsc = join(REPOSITORY, 'node_modules/typescript/bin/tsc')
  const compiled = await launch(process.execPath, [tsc], { cwd: root }).ended
  expect(compiled.code, compiled.output).to.equal(0)
  return checked.output
}

export const EVERY_TYPE = [
  'title:string:unique body:text views:integer:index price:number published:boolean day:date starts_at:datetime',
  'contact:email site:url tags:list json:json status:enum=draft,live author:references=user',
].join(' ')
