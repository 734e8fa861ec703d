import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { project, REPOSITORY } from '../support/app.js'
import { launch } from '../support/cli.js'

describe('npm create waypost', () => {
  for (const line of [
    'shop -- --api --database postgres --no-install --no-git',
    'shop --api --database=postgres --no-install --no-git --yes',
  ]) {
    it(`takes its flags from: ${line}`, async () => {
      const cwd = project({})
      cpSync(join(REPOSITORY, 'bin/create-waypost'), join(cwd, 'node_modules/create-waypost'), {
        recursive: true,
      })
      mkdirSync(join(cwd, 'node_modules/.bin'))
      symlinkSync('../create-waypost/create-waypost.js', join(cwd, 'node_modules/.bin/create-waypost'))

      const { code, output } = await launch('npm', ['create', '--offline', 'waypost', ...line.split(' ')], {
        cwd,
      }).ended
      expect(code, output).to.equal(0)
      expect(readFileSync(join(cwd, 'shop/app/config.ts'), 'utf8')).to.include('postgres://')
      expect(
        ['app/views', 'node_modules', '.git'].filter((name) => existsSync(join(cwd, 'shop', name))),
      ).to.eql([])
    })
  }
})
