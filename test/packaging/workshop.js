import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect } from 'chai'
import { afterTest, REPOSITORY } from '../support/app.js'
import { launch } from '../support/cli.js'

/** A folder outside the checkout, in which npm runs as a user's would. */
export class Workshop {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'waypost-packaging-')))

  constructor() {
    afterTest(() => rmSync(this.folder, { recursive: true, force: true }))
    this.env = {
      npm_config_better_sqlite3_local_prebuilds: offerCompiledDriver(this.place('prebuilds')),
      npm_config_prefer_offline: 'true',
      npm_config_audit: 'false',
      npm_config_fund: 'false',
      npm_config_logs_dir: this.place('logs'),
      npm_config_local_prefix: undefined,
      // Keeps the checkout's programs, which `npm run` puts on the path, out of reach.
      PATH: process.env.PATH.replace(/[^:;]*node_modules.\.bin[:;]/g, ''),
    }
  }

  place(name) {
    mkdirSync(join(this.folder, name), { recursive: true })
    return join(this.folder, name)
  }

  /** Runs a command that must succeed, and gives its standard output. */
  async run(cwd, command, ...args) {
    const { code, stdout, output } = await launch(command, args, { cwd, env: this.env }).ended
    expect(code, `${command} ${args.join(' ')}\n${output}`).to.equal(0)
    return stdout
  }

  /** Packs a folder of the checkout, and gives the tarball's path and its files. */
  async pack(source) {
    const printed = await this.run(
      join(REPOSITORY, source),
      'npm',
      'pack',
      '--json',
      '--pack-destination',
      this.folder,
    )
    const [{ filename, files }] = JSON.parse(printed.slice(printed.search(/^\[$/m)))
    return { file: join(this.folder, filename), paths: files.map(({ path }) => path) }
  }

  /** A repository with one commit, of the checkout as it is now. */
  async gitUrl() {
    const repository = this.place('waypost.git')
    const git = (...args) =>
      this.run(REPOSITORY, 'git', '--git-dir', repository, '--work-tree', REPOSITORY, ...args)
    await this.run(repository, 'git', 'init', '--bare')
    await git('add', '--all')
    await git(
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.com',
      '-c',
      'commit.gpgsign=false',
      'commit',
      '-m',
      'Test',
    )
    return `git+file://${repository}`
  }
}

/** better-sqlite3's installer takes a build from this folder before it would download or compile one. */
function offerCompiledDriver(folder) {
  const manifest = createRequire(import.meta.url).resolve('better-sqlite3/package.json')
  const { version } = JSON.parse(readFileSync(manifest, 'utf8'))
  const binary = 'build/Release/better_sqlite3.node'
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`
  if (existsSync(join(dirname(manifest), binary)))
    execFileSync('tar', ['-czf', join(folder, name), '-C', dirname(manifest), binary])
  return folder
}
