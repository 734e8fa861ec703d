import { readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { FilePlan } from '../../dist/cli/files/file-plan.js'
import { Templates } from '../../dist/cli/files/templates.js'
import { failureOf, project, writeFiles } from '../support/app.js'

/** Everything under `app/`, with `null` for a folder. */
function contents(root) {
  const read = (file) => (statSync(file).isFile() ? readFileSync(file, 'utf8') : null)
  const names = readdirSync(join(root, 'app'), { recursive: true })
  return Object.fromEntries(names.map((name) => [name.replaceAll('\\', '/'), read(join(root, 'app', name))]))
}

/** Applies a plan, and gives the lines that it printed. */
function apply(plan, options) {
  const { write } = process.stdout
  let printed = ''
  process.stdout.write = (text) => (printed += text)
  try {
    plan.apply(options)
  } finally {
    process.stdout.write = write
  }
  return printed.match(/\w+ {2}app\/\S+/g)
}

describe('a plan of file changes', () => {
  const FILES = { 'app/map': 'a', 'app/old/deep/file': 'old', 'app/same': 'same' }
  const planIn = (root) =>
    new FilePlan(root)
      .create('app/new/file', 'new')
      .create('app/same', 'same')
      .edit('app/map', (text) => `${text}b`)
      .edit('app/map', (text) => `${text}c`)
      .remove('app/old/deep/file', 'old')

  it('creates, edits and removes, and takes away the folders that it empties', () => {
    const root = project(FILES)
    expect(apply(planIn(root))).to.eql([
      'create  app/new/file',
      'identical  app/same',
      'update  app/map',
      'remove  app/old/deep/file',
    ])
    expect(contents(root)).to.eql({ map: 'abc', new: null, 'new/file': 'new', same: 'same' })
  })

  it('only prints on a dry run', () => {
    const root = project(FILES)
    const before = contents(root)
    expect(apply(planIn(root), { dryRun: true })).to.have.length(4)
    expect(contents(root)).to.eql(before)
  })

  for (const changed of ['app/same', 'app/old/deep/file']) {
    it(`changes nothing if what is in ${changed} would be lost, until it is forced`, async () => {
      const root = project({ ...FILES, [changed]: 'mine' })
      const before = contents(root)
      const error = await failureOf(() => apply(planIn(root)))
      expect(error.message)
        .to.match(/^CLI_FILE_CONFLICT/)
        .and.include(changed)
      expect(contents(root)).to.eql(before)
      apply(planIn(root), { force: true })
      expect(contents(root)).to.eql({ map: 'abc', new: null, 'new/file': 'new', same: 'same' })
    })
  }

  it('leaves nothing behind when a file cannot be written', async () => {
    const root = project(FILES)
    const before = contents(root)
    const error = await failureOf(() => apply(planIn(root).create('app/same/below-a-file', 'x')))
    expect(error.code).to.equal('CLI_WRITE_FAILED')
    expect(contents(root)).to.eql(before)
  })

  it('puts back the files that it had replaced when the last step fails', async () => {
    const root = project(FILES)
    const plan = planIn(root).create('app/last', 'x')
    writeFiles(root, { 'app/last/in-the-way': '' })
    const before = contents(root)
    expect((await failureOf(() => apply(plan))).code).to.equal('CLI_WRITE_FAILED')
    expect(contents(root)).to.eql(before)
  })

  it('refuses a path that leaves the app, by its name or through a link', async () => {
    const [root, elsewhere] = [project(FILES), project({})]
    symlinkSync(elsewhere, join(root, 'app/link'), 'junction')
    for (const path of ['../x', 'app/../../x', join(elsewhere, 'x'), 'app/link/deep/x'])
      expect((await failureOf(() => new FilePlan(root).create(path, ''))).code, path).to.equal(
        'CLI_OUTSIDE_APP',
      )
  })
})

describe('templates', () => {
  it("lets an app replace one, add one and leave one out, with Handlebars' braces untouched", () => {
    const root = project({
      'templates/app/base/tsconfig.json.eta': '<%= title %> {{title}}',
      'templates/app/base/__name__/dot-keep': '<%= as it is %>',
      'templates/app/base/README.md': '',
    })
    const files = new Templates('app/base', root).renderAll({
      title: '<A>',
      name: 'n',
      api: false,
      database: 'sqlite',
    })
    expect(files.get('tsconfig.json')).to.equal('<A> {{title}}')
    expect(files.get('n/.keep')).to.equal('<%= as it is %>')
    expect([...files.keys()])
      .to.include('.gitignore')
      .and.not.include('README.md')
  })

  it('names the template that does not render', async () => {
    const root = project({ 'templates/mine/a.eta': '<%= nmae %>' })
    const error = await failureOf(() => new Templates('mine', root).renderAll({ name: 'n' }))
    expect(error.message).to.match(/^CLI_BAD_TEMPLATE .*a\.eta .*nmae is not defined/)
  })
})
