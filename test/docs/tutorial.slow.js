import { appendFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { eventually, project, REPOSITORY, writeFiles } from '../support/app.js'
import { launch, serveWith, WAYPOST, waypost } from '../support/cli.js'
import { codeBlocks } from '../support/manual.js'

/** What `npm install` would do, without the registry. */
function linkDependencies(root) {
  mkdirSync(join(root, 'node_modules/.bin'), { recursive: true })
  symlinkSync(REPOSITORY, join(root, 'node_modules/waypost'))
  symlinkSync(join(REPOSITORY, 'node_modules/@types'), join(root, 'node_modules/@types'))
  symlinkSync(WAYPOST, join(root, 'node_modules/.bin/waypost'))
  symlinkSync(join(REPOSITORY, 'node_modules/typescript/bin/tsc'), join(root, 'node_modules/.bin/tsc'))
}

function applyDiffToMap(root, diff) {
  const lines = diff.trimEnd().split('\n')
  const without = (sign) => lines.flatMap((line) => (line.startsWith(sign) ? [] : line.slice(1))).join('\n')
  const file = join(root, 'app/routes.ts')
  const text = readFileSync(file, 'utf8')
  expect(text).to.include(without('+'))
  writeFileSync(file, text.replace(without('+'), without('-')))
}

describe('the tutorial', () => {
  it('works as written', async () => {
    const [first, ...blocks] = codeBlocks('docs/tutorial.md')
    expect(first.code).to.equal('node bin/waypost.js new ../shelf --yes\ncd ../shelf\nnpm run dev\n')
    const cwd = join(project({}), 'shelf')
    expect(await waypost(['new', cwd, '--yes', '--no-install'])).to.include({ code: 0 })
    linkDependencies(cwd)
    const server = await serveWith('dev', cwd)

    let answer
    async function run(command) {
      if (command.startsWith('curl')) await caughtUp()
      const { code, stdout, output } = await launch(
        'sh',
        ['-c', command.replace('localhost:3000', `127.0.0.1:${server.port}`)],
        { cwd },
      ).ended
      expect(code, `${command}\n${output}`).to.equal(0)
      answer = stdout
    }

    // A reader is slower than the restart. Here a line added to the map shows when the app has the latest files.
    let mark = 0
    async function caughtUp() {
      appendFileSync(join(cwd, 'app/routes.ts'), `console.log('loaded ${++mark}.')\n`)
      await eventually(() => server.output.includes(`loaded ${mark}.`), 60_000)
    }

    for (const { language, code, path } of blocks) {
      if (path) {
        writeFiles(cwd, { [path]: code })
      } else if (language === 'json') {
        expect(JSON.parse(answer), answer).to.containSubset(JSON.parse(code))
      } else if (language === 'diff') {
        applyDiffToMap(cwd, code)
      } else {
        for (const command of code.trim().split('\n')) await run(command)
      }
    }
    expect(await (await fetch(`${server.url}/progress`)).text()).to.include('Middlemarch</a>, about 22 hours')
  })
})
