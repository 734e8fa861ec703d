import { eventually } from '../support/app.js'

export const MAP = `this.get('/', 'home')
  this.get('/sign-in/:user', 'sign-in')
  this.resource('posts', {
    resource: Post,
    live: true,
    scope: (query, route) => query.where({ owner: route.request.headers.user ?? route.session.user ?? 'ann' }),
  })`

export const FILES = {
  'app/views/home.hbs':
    '<!doctype html><title>Live</title><script type="module" src="{{assetPath "lists.js"}}"></script><body>',
  'app/routes/sign-in.js': `import { Route } from 'waypost'
    export default class extends Route { enter() { this.session.user = this.param('user'); this.redirect('/?likes=0') } }`,
  // One paragraph of titles for each `likes` in the URL.
  'app/public/lists.js': `import { openDatabase } from './_waypost/client.js'
    function headers() {
      if (window.user === null) throw new Error('Signed out')
      return window.user ? { user: window.user } : {}
    }
    window.posts = (await openDatabase(location.origin, { headers })).collection('posts')
    for (const likes of new URLSearchParams(location.search).getAll('likes')) {
      const paragraph = document.body.appendChild(document.createElement('p'))
      let list
      const show = (edit) => (...args) => {
        edit(...args)
        paragraph.textContent = '[' + list.map(({ title }) => title) + ']'
      }
      posts.find({ likes: Number(likes) }).observe({
        initial: show((docs) => (list = docs)),
        added: show((doc, index) => list.splice(index, 0, doc)),
        removed: show((doc, index) => list.splice(index, 1)),
        error: ({ code }) => (window.failure = code),
      })
    }`,
}

export const shows = (page, text) =>
  eventually(async () => (await page.evaluate(() => document.body.textContent.trim())) === text, 30_000)
