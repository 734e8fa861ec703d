import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { newApp } from './workbench.js'

const MAP = 'app/routes.ts'
const IMPORT = "import { defineRoutes } from 'waypost'\n"
const POST = "import Post from './models/post.js'\n"
const map = (call, imports = '') => `${IMPORT}${imports}\nexport default defineRoutes(${call})\n`

const STYLES = {
  'an arrow function': [
    map("(map) => {\n  map.get('/')\n}"),
    map(
      "(map) => {\n  map.get('/')\n  map.namespace('admin', (admin) => {\n    admin.resource('posts', { resource: Post })\n  })\n}",
      POST,
    ),
  ],
  'an arrow function without braces': [
    map("function () {\n  this.namespace('admin', { before: 'guard' }, (a) => a.get('/'))\n}"),
    map(
      "function () {\n  this.namespace('admin', { before: 'guard' }, (a) => {\n    a.get('/')\n    a.resource('posts', { resource: Post })\n  })\n}",
      POST,
    ),
  ],
  'a block on one line': [
    map("function () { this.namespace('admin', { layout: false }, function () {}) }"),
    map(
      "function () { this.namespace('admin', { layout: false }, function () {\n  this.resource('posts', { resource: Post })\n}) }",
      POST,
    ),
  ],
  'double quotes, semicolons, tabs and .ts imports': [
    'import { defineRoutes as draw } from "waypost";\nimport x from "./x.ts";\nconst map = draw(function () {\n\tthis.get("/");\n});\nexport default map;',
    'import { defineRoutes as draw } from "waypost";\nimport x from "./x.ts";\nimport Post from "./models/post.ts";\nconst map = draw(function () {\n\tthis.get("/");\n\tthis.namespace("admin", function () {\n\t\tthis.resource("posts", { resource: Post });\n\t});\n});\nexport default map;',
  ],
  'comments and strings that look like routes': [
    `import { defineRoutes } from 'waypost' // 日本 😀\n/* defineRoutes(function () { }) */\nexport default defineRoutes(function () {\n  // this.namespace('admin', function () {\n  this.redirect('/a', '/})') // }\n  // last\n})\n`,
    `import { defineRoutes } from 'waypost' // 日本 😀\n${POST}/* defineRoutes(function () { }) */\nexport default defineRoutes(function () {\n  // this.namespace('admin', function () {\n  this.redirect('/a', '/})') // }\n  // last\n  this.namespace('admin', function () {\n    this.resource('posts', { resource: Post })\n  })\n})\n`,
  ],
  'CRLF and a byte-order mark': [
    map("function () {\n    this.get('/')\n}"),
    map(
      "function () {\n    this.get('/')\n    this.namespace('admin', function () {\n        this.resource('posts', { resource: Post })\n    })\n}",
      POST,
    ),
  ].map((text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`),
}

const BEYOND_EDITING = {
  'does not parse': map('function () {\n  this.get(\n}'),
  'has no name for its scope': map("({ get }) => {\n  get('/')\n}"),
  'is written somewhere else': map("function () {\n  this.namespace('admin', adminRoutes)\n}"),
  'does not call defineRoutes exactly once': `${IMPORT}export { default } from './other.js'\n`,
  'returns early': map("function () {\n  return this.get('/')\n}"),
  'has another Post': map('function () {}', "import Post from 'elsewhere'\n"),
  'imports Post only as a type': map('function () {}', POST.replace('import', 'import type')),
  'has already been declared': map('function () {}', 'const Post = 1\n'),
  "declares 'posts' in another way": map(
    "(map) => map.namespace('admin', (admin) => admin.resource('posts'))",
  ),
  'is not saved as UTF-8': Buffer.from(`// caf\xe9\n${map('function () {}')}`, 'latin1'),
}

describe('generate: editing the map', function () {
  this.timeout(60_000)

  for (const [style, [before, after]] of Object.entries(STYLES)) {
    it(`keeps to ${style}, and undoes that exactly`, async () => {
      const app = await newApp({ files: { [MAP]: before } })
      await app.generate('scaffold admin/post title')
      expect(app.read(MAP)).to.equal(after)
      await app.destroy('scaffold admin/post')
      expect(app.read(MAP)).to.equal(before)
    })
  }

  for (const [why, text] of Object.entries(BEYOND_EDITING)) {
    it(`prints the lines and leaves the file alone: ${why}`, async () => {
      const app = await newApp({ files: { [MAP]: text } })
      const before = app.snapshot()[MAP]
      const output = await app.generate('scaffold admin/post title')
      expect(output).to.include(why).and.include(POST)
      expect(output).to.include("this.resource('posts', { resource: Post }) // inside namespace('admin')")
      expect(app.snapshot())
        .to.include({ [MAP]: before })
        .and.to.have.property('app/models/post.ts')
    })
  }

  for (const [name, folder] of [
    ['adminArea', 'admin_area'],
    ['api/v1', 'api/v1'],
  ]) {
    it(`finds the guarded namespace '${name}' rather than opening a second one`, async () => {
      const text = map(
        `function () {\n  this.namespace('${name}', { before: 'guard' }, function () {\n  })\n}`,
      )
      const app = await newApp({ files: { [MAP]: text } })
      const output = await app.generate(`scaffold ${folder}/post title`)
      expect(app.read(MAP)).to.include(
        "function () {\n    this.resource('posts', { resource: Post })\n  })\n})",
      )
      expect(output)
        .to.include(`app/views/${name}/posts/index.hbs`)
        .and.include('These routes run after guard')
    })
  }

  for (const [options, expected] of [
    ["{ layout: 'site' }", "{ before: 'loadUser', layout: 'site' }"],
    ["{ before: 'audit' }", "{ before: ['loadUser', 'audit'] }"],
    ["{ before: ['audit', log] }", "{ before: ['loadUser', 'audit', log] }"],
  ]) {
    it(`adds a step to ${options}, and takes it out of a map that has changed since`, async () => {
      const app = await newApp({ files: { [MAP]: map(`${options}, function () {\n}`) } })
      await app.generate('auth')
      expect(app.read(MAP)).to.include(`defineRoutes(${expected}, function`)
      app.edit(MAP, (text) => `${text}// mine\n`)
      await app.destroy('auth')
      const rest = options.replace(/before: ('\w+')/, 'before: [$1]')
      expect(app.read(MAP)).to.equal(`${map(`${rest}, function () {\n}`)}// mine\n`)
    })
  }

  it('leaves a line alone that the user has added options to', async () => {
    const app = await newApp()
    await app.generate('scaffold post title')
    app.edit(MAP, (text) => text.replace('resource: Post', "before: 'guard', resource: Post"))
    const before = app.snapshot()
    expect(await app.generate('scaffold post title')).not.to.match(/warning|update|create/)
    expect(app.snapshot()).to.eql(before)
  })

  it('prints the line for a layout that is missing', async () => {
    const app = await newApp()
    rmSync(join(app.root, 'app/views/layouts'), { recursive: true })
    expect(await app.generate('auth'))
      .to.include('because it does not exist')
      .and.include('{{> account/menu}}')
  })
})
