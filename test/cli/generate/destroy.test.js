import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { newApp } from './workbench.js'

const MAP = 'app/routes.ts'
const LINES = [
  'auth',
  'scaffold post title',
  'resource api/v1/tag name',
  'model person',
  'route pages/about',
  'step shop/load-cart',
  'migration rename',
]
const forget = ({ root }) => rmSync(join(root, '.waypost'), { recursive: true })

describe('destroy', function () {
  this.timeout(60_000)

  for (const line of LINES) {
    it(`undoes \`${line}\` to the byte, with its record or without`, async () => {
      const app = await newApp()
      const before = app.snapshot()
      await app.generate(line)
      expect(app.snapshot()).not.to.eql(before)
      await app.destroy(line.split(' ').slice(0, 2))
      expect(app.snapshot()).to.eql(before)

      await app.generate(line)
      forget(app)
      await app.destroy(line)
      expect(app.snapshot()).to.eql(before)
    })
  }

  it('undoes several in another order than they were made', async () => {
    const app = await newApp()
    const before = app.snapshot()
    const made = [
      'scaffold post title',
      'scaffold posts/comment body',
      'auth',
      'scaffold posts/like',
      'scaffold admin/post',
      'scaffold admin/tag name',
    ]
    for (const line of made) await app.generate(line)
    for (const index of [1, 4, 2, 3, 0, 5]) await app.destroy(made[index].split(' ').slice(0, 2))
    expect(app.snapshot()).to.eql(before)
  })

  it('takes any spelling of the name', async () => {
    const app = await newApp()
    const before = app.snapshot()
    await app.generate('scaffold BlogPost title')
    await app.destroy('scaffold blog_posts')
    expect(app.snapshot()).to.eql(before)
  })

  it('leaves a model that the scaffold did not write', async () => {
    const app = await newApp()
    await app.generate('model post title')
    const before = app.snapshot()
    await app.generate('scaffold post title')
    await app.destroy('scaffold post')
    expect(app.snapshot()).to.eql(before)
  })

  it("keeps the user's later lines in the map", async () => {
    const app = await newApp()
    const mine = (text) => text.replace(/\}\)\n$/, "  this.get('/mine') // mine\n})\n")
    const expected = mine(app.read(MAP))
    await app.generate('scaffold admin/post title')
    app.edit(MAP, mine)
    await app.destroy('scaffold admin/post')
    expect(app.read(MAP)).to.equal(expected)
  })

  it('removes an edited file only by force', async () => {
    const app = await newApp()
    const before = app.snapshot()
    await app.generate('scaffold post title')
    app.edit('app/views/posts/show.hbs', (text) => `${text}<p>Mine</p>`)
    expect(await app.refuses('CLI_FILE_CONFLICT', () => app.destroy('scaffold post'))).to.include(
      'posts/show.hbs',
    )
    await app.destroy('scaffold post', { force: true })
    expect(app.snapshot()).to.eql(before)
  })

  it('removes an edited line of the map only by force', async () => {
    const app = await newApp()
    const before = app.snapshot()
    await app.generate('scaffold post title')
    app.edit(MAP, (text) => text.replace('resource: Post', "resource: Post, before: 'guard'"))
    expect(await app.refuses('DESTROY_EDITED', () => app.destroy('scaffold post'))).to.include('line 6')
    await app.destroy('scaffold post', { force: true })
    expect(app.snapshot()).to.eql(before)
  })

  it('does not take a change of line endings for an edit', async () => {
    const app = await newApp()
    const crlf = (text) => text.replaceAll('\n', '\r\n')
    const expected = crlf(app.read(MAP))
    await app.generate('scaffold post title')
    for (const file of [MAP, 'app/models/post.ts']) app.edit(file, crlf)
    await app.destroy('scaffold post')
    expect(app.read(MAP)).to.equal(expected)
  })

  it('refuses to remove a model or a step that is still in use', async () => {
    const app = await newApp()
    for (const line of ['auth', 'model tag name', 'scaffold tag']) await app.generate(line)
    app.edit(MAP, (text) => text.replace('resource: Tag', "resource: Tag, before: ['requireUser']"))
    expect(await app.refuses('DESTROY_STILL_USED', () => app.destroy('model tag'))).to.include(
      'app/models/tag.ts',
    )
    expect(await app.refuses('DESTROY_STILL_USED', () => app.destroy('auth'))).to.include('require-user.ts')
  })

  it('says so when there is nothing to remove', async () => {
    const app = await newApp()
    await app.refuses('DESTROY_NOTHING_FOUND', () => app.destroy('scaffold post'))
  })

  it('only shows the plan in a dry run', async () => {
    const app = await newApp()
    await app.generate('scaffold post title')
    const before = app.snapshot()
    expect(await app.destroy('scaffold post', { dryRun: true })).to.include('remove  app/models/post.ts')
    expect(app.snapshot()).to.eql(before)
  })
})
