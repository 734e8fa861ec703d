import { expect } from 'chai'
import { testApp } from 'waypost/testing'
import { afterTest } from '../../support/app.js'
import { newApp } from './workbench.js'

const headingOf = ({ text }) => /<h1>(.*)<\/h1>/.exec(text)[1]

describe("a scaffold's pages", function () {
  this.timeout(60_000)

  it('call a record by its title, even one that is optional or long, and by its number if it has none', async () => {
    const app = await newApp()
    await app.generate('scaffold book title:optional')
    await app.generate('scaffold books/talk room subject:text')
    await app.generate('scaffold guest email:email name:optional')
    const { client, close } = await testApp({ root: app.root })
    afterTest(close)
    const made = async (path, fields) => headingOf(await client.submit(`${path}/new`, fields))

    expect(await made('/books', { book: { title: '<Emma>' } })).to.equal('&lt;Emma&gt;')
    expect(await made('/books', { book: { title: '' } })).to.equal('Book 2')
    expect(await made('/books/1/talks', { talk: { room: 'Hall', subject: 'Irony' } })).to.equal('Irony')
    expect(await made('/guests', { guest: { email: 'a@example.com', name: 'Ann' } })).to.equal('Ann')
    expect(await made('/guests', { guest: { email: 'b@example.com' } })).to.equal('b@example.com')
    for (const path of ['/books', '/books/1/talks'])
      expect((await client.get(path)).text).to.include('href="/books/1">&lt;Emma&gt;</a>')
  })
})
