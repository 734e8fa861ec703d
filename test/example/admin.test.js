import { expect } from 'chai'
import { ACCOUNT, DRAFT_ID, serveBlog, setUpAdmin } from './blog.js'

describe("the example's admin area", function () {
  this.timeout(60_000)

  it('turns a visitor away from every one of its routes', async () => {
    const { client, app } = await serveBlog()
    const guarded = app.routes.filter(({ path }) => /^\/(admin|account)\b/.test(path))
    expect(guarded.length).to.be.above(10)

    for (const { method, path } of guarded.filter(({ method }) => method !== 'ALL')) {
      const url = path.replace(':id', DRAFT_ID)
      const page = await client.request(method, url, { follow: false })
      expect(page.location, `${method} ${url}`).to.equal('/sign-in')
      const json = await client.request(method, url, { headers: { accept: 'application/json' } })
      expect(json.status, `${method} ${url}`).to.equal(401)
    }
  })

  it('gives the first account only to someone who can read the log, and then no more', async () => {
    const { client, newClient, db, setupCode } = await serveBlog()
    const signUp = (fields) => newClient().post('/sign-up', { json: { ...ACCOUNT, ...fields } })
    expect((await signUp({ code: '' })).status).to.equal(422)

    const pages = [await client.get('/admin'), await client.get('/sign-up.json')]
    const code = setupCode()
    for (const { text } of pages) expect(text).not.to.include(code)
    for (const wrong of [undefined, '', 'a guess', { $ne: null }, [code], '\0'])
      expect((await signUp({ code: wrong })).status, JSON.stringify(wrong)).to.be.oneOf([400, 422])
    expect((await signUp({ code, password: 'short' })).body.errors).to.have.keys('password')
    expect(await db.collection('users').count()).to.equal(0)

    const rivals = await Promise.all([signUp({ code }), signUp({ code, email: 'other@example.com' })])
    expect(rivals.filter(({ status }) => status === 201)).to.have.length(1)
    expect((await signUp({ code, email: 'late@example.com' })).status).to.equal(403)
    expect((await client.get('/sign-up')).status).to.equal(403)
    expect(await db.collection('users').count()).to.equal(1)
  })

  it('makes slugs, keeps markup as text, and takes a post back with its comments', async () => {
    const blog = await serveBlog()
    const { client } = blog
    const admin = await setUpAdmin(blog)
    const body = '<script>alert(1)</script> [link](javascript:alert(1))'
    const json = { title: '<b>Café</b> 日本?', body, tags: ['News', 'news'], draft: false }

    const { post } = (await admin.post('/admin/posts', { json })).body
    const path = `/posts/${encodeURIComponent(post.slug)}`

    expect(post).to.deep.include({ slug: 'b-café-b-日本', tags: ['news'] })
    expect((await admin.post('/admin/posts', { json })).body.errors).to.have.keys('slug')
    const page = await client.submit(path, { comment: { author: '<b>', body } })
    expect(page.status).to.equal(200)
    expect(page.text).not.to.match(/<script>|<b>|href="javascript/)

    await admin.submit(`/admin/posts/${post.id}/edit`, { post: { draft: true } })
    expect((await client.get(path)).status).to.equal(404)
    expect((await client.get(`${path}/comments.json`)).status).to.equal(404)

    await admin.post(`/admin/posts/${post.id}/publish`)
    expect((await client.get(`${path}.json`)).body.post.publishedAt).to.equal(post.publishedAt)

    await admin.delete(`/admin/posts/${post.id}`)
    expect(await blog.db.collection('comments').count({ postId: post.id })).to.equal(0)
  })
})
