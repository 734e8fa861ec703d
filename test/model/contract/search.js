import { expect } from 'chai'
import { failure, ids } from './helpers.js'

export function search(store) {
  let posts

  before(async () => {
    posts = await store.filled([
      { title: 'A long list of things, of which Mars is only one among a great many others', draft: true },
      { title: 'Mars', body: 'Mars, and Mars again' },
    ])
    await posts.ensureIndex(['title', 'body', 'tags'], { search: true })
    await posts.insertMany([
      { title: "Crème brûlée isn't C++", tags: ['near', 'or'] },
      { title: '東京の天気', body: 7, secret: 'Mars' },
    ])
  })

  it('ranks the documents that have every word', async () => {
    expect(ids(await posts.search('mars'))).to.eql([2, 1])
    expect(ids(await posts.search('again MARS'))).to.eql([2])
    expect(ids(await posts.search('mars venus'))).to.eql([])
    expect(ids(await posts.search('mar'))).to.eql([])
  })

  it('ignores accents and punctuation, and gives no word a special meaning', async () => {
    for (const text of [
      'creme BRULEE',
      '"crème',
      "isn't",
      'c++ -creme',
      'NEAR(or)*',
      "creme:* & !(c) | '\\ \0 \ud83d",
    ]) {
      expect(ids(await posts.search(text)), text).to.eql([3])
    }
    expect(ids(await posts.search('東京'))).to.eql([4])
    for (const text of ['', ' ', '"*', 'x'.repeat(5000)]) expect(await posts.search(text)).to.eql([])
  })

  it('combines with filters, sorts and pages', async () => {
    expect(ids(await posts.find({ draft: true }).search('mars'))).to.eql([1])
    expect(ids(await posts.search('mars').sort('id'))).to.eql([1, 2])
    expect(
      ids(
        await posts
          .search('mars')
          .where(() => true)
          .limit(1),
      ),
    ).to.eql([2])
    const page = await posts.search('mars').page(2, 1)
    expect([ids(page.items), page.total]).to.eql([[1], 2])
    await failure(() => posts.search('mars').batch(1), 'QUERY_INVALID')
  })

  it('needs an index, which follows writes and can be redefined', async () => {
    const notes = await store.filled([{ text: 'one', other: 'three' }, { text: 'one' }])
    await failure(() => notes.search('one'), 'QUERY_NO_SEARCH_INDEX')
    await notes.ensureIndex('text', { search: true })
    await notes.update(1, { text: 'two' })
    await notes.delete(2)
    expect([await notes.search('one').count(), await notes.search('two').count()]).to.eql([0, 1])
    await notes.ensureIndex('other', { search: true })
    expect([await notes.search('two').count(), await notes.search('three').count()]).to.eql([0, 1])
  })
}
