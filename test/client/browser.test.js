import { expect } from 'chai'
import { eventually } from '../support/app.js'
import { openContext, openPage } from '../support/browser.js'
import { FILES, MAP, shows } from './list-page.js'
import { countStreams, serveBlog } from './support.js'

describe('the client in a browser', () => {
  it('serves seven tabs of three queries each from one connection, whichever tabs close', async function () {
    const context = await openContext(this)
    const { url, server, Post } = await serveBlog(MAP, FILES)
    const open = countStreams(server)
    const tabs = []
    for (let index = 1; index <= 7; index++) {
      tabs.push(await context.newPage())
      await tabs.at(-1).goto(`${url}/?likes=0&likes=${index}&likes=${index + 10}`)
    }
    await Post.insertMany([{ title: 'all' }, { title: 'first', likes: 1 }, { title: 'last', likes: 17 }])
    await Promise.all([
      shows(tabs[0], '[all][first][]'),
      shows(tabs[3], '[all][][]'),
      shows(tabs[6], '[all][][last]'),
    ])
    await eventually(() => open.size === 1)

    // The latest to open holds the stream.
    await tabs.pop().close()
    await tabs[0].evaluate(() => window.posts.insert({ title: 'more' }))
    await shows(tabs[3], '[all,more][][]')
    await eventually(() => open.size === 1 && ![...open][0].req.url.includes('17'))
  })

  it('asks with the cookies that the browser has now', async function () {
    const context = await openContext(this)
    const { url, Post } = await serveBlog(MAP, FILES)
    await Post.insertMany([{ title: 'hers' }, { title: 'his', owner: 'bob' }])
    const [first, second] = [await context.newPage(), await context.newPage()]
    await first.goto(`${url}/?likes=0`)
    await shows(first, '[hers]')
    await second.goto(`${url}/sign-in/bob`)
    await Promise.all([shows(second, '[his]'), shows(first, '[his]')])
  })

  it('runs a Resource from the ready module, under the default CSP', async function () {
    const page = await openPage(this)
    const { url } = await serveBlog(MAP, {
      ...FILES,
      'app/public/lists.js': `import { openDatabase, Resource, ValidationError, z } from './_waypost/resource.js'
        class Post extends Resource.define('posts', { attributes: { title: z.string().min(1), due: z.date(), extra: z.object({ a: z.int() }) } }) {}
        await (await openDatabase(location.origin)).register(Post)
        const post = await Post.insert({ title: 'a', due: new Date(5), extra: { a: 1 } })
        const error = await post.update({ title: '' }).catch((error) => error)
        document.body.textContent = [(await Post.get(1)).due.getTime(), error instanceof ValidationError, error.name, error.errors.title]`,
    })
    await page.goto(url)
    await shows(page, '5,true,ValidationError,Title is required')
    expect(page.problems).to.eql([])
  })
})
