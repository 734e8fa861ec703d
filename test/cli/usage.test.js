import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { createProgram } from '../../dist/cli/program.js'
import { project, REPOSITORY, routesFile } from '../support/app.js'
import { launch, WAYPOST, waypost } from '../support/cli.js'

const ESCAPE = '\x1b['
const everyCommand = (command) => [command, ...command.commands.flatMap(everyCommand)]

describe('the command line', () => {
  it('gives every command a help page with an example of it', () => {
    const commands = everyCommand(createProgram())
    expect(commands.length).to.be.above(10)
    for (const command of commands) {
      let page = ''
      command.configureOutput({ writeOut: (text) => (page += text) }).outputHelp()
      expect(page.split(/Examples?:/)[1], command.name()).to.include(command.name())
    }
  })

  it('loads none of the framework to show its help', async () => {
    const spy = `data:text/javascript,import { createRequire } from 'node:module';
      process.on('exit', () => console.error(JSON.stringify(Object.keys(createRequire(process.execPath).cache))))`
    const { code, stderr } = await launch(process.execPath, ['--import', spy, WAYPOST, '--help']).ended
    const packages = JSON.parse(stderr).map((file) => /node_modules.([\w-]+)/.exec(file)?.[1])
    expect(code).to.equal(0)
    expect([...new Set(packages)]).to.have.members(['commander', 'fastest-levenshtein'])
  })

  it("prints the package's version, which create-waypost depends on exactly", async () => {
    const manifest = (folder) => JSON.parse(readFileSync(join(REPOSITORY, folder, 'package.json'), 'utf8'))
    const { version } = manifest('.')
    expect((await waypost('--version')).stdout).to.equal(`${version}\n`)
    expect(manifest('bin/create-waypost')).to.deep.include({ version, dependencies: { waypost: version } })
  })

  for (const [line, hint] of [
    ['strat', 'Did you mean start?'],
    ['server', "Run 'waypost --help'"],
    ['db migrat', 'Did you mean migrate?'],
    ['start --wrokers 2', 'Did you mean --workers?'],
    ['new x --database postgress', "Did you mean 'postgres'?"],
    ['dev --port 80a', 'a whole number from 0 to 65535'],
    ['test --grep (', 'regular expression'],
    ['db import posts', "missing required argument 'file'"],
  ]) {
    it(`exits 2 with a hint for: waypost ${line}`, async () => {
      const { code, stdout, stderr } = await waypost(line, { cwd: project({}) })
      expect([code, stdout]).to.eql([2, ''])
      expect(stderr).to.include(hint)
    })
  }

  it('exits 1 outside an app, with one line that says what to do', async () => {
    const { code, stderr } = await waypost('start', { cwd: project({}) })
    expect(code).to.equal(1)
    expect(stderr).to.match(/^APP_NOT_FOUND {2}.*waypost new.*\n$/)
  })

  it("names the line of an app's mistake, with no stack trace", async () => {
    const cwd = project({ 'app/routes.js': routesFile("this.resource('users', { only: 'desdtroy' })") })
    const { code, stderr } = await waypost('start', { cwd, env: { SECRET_KEY: 'abcdefgh'.repeat(4) } })
    expect(code).to.equal(1)
    expect(stderr).to.match(/^ROUTE_UNKNOWN_ACTION app\/routes.js:3 .*'destroy'\?\n$/)
  })

  it('colours only where it is wanted, and never under NO_COLOR', async () => {
    const help = async (env) => (await waypost('--help', { env })).stdout
    expect(await help({ FORCE_COLOR: '1' })).to.include(ESCAPE)
    expect(await help({ FORCE_COLOR: '1', NO_COLOR: '1' })).not.to.include(ESCAPE)
    expect(await help({})).not.to.include(ESCAPE)
  })
})
