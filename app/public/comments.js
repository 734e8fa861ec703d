import { openDatabase } from './_waypost/client.js'

// The server has rendered the list already, and the form needs no script. This only keeps the list current.
const list = document.querySelector('.comment-list')
const template = document.querySelector('#comment-template')
const dates = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })

const db = await openDatabase(new URL('.', import.meta.url).href)

db.collection(`posts/${list.dataset.slug}/comments`)
  .find()
  .sort('-id')
  .limit(20)
  .observe({
    initial(comments) {
      list.replaceChildren(...comments.map(render))
      // Only now, or a screen reader would read out the whole list.
      list.ariaLive = 'polite'
    },
    added: (comment, index) => list.insertBefore(render(comment), list.children[index]),
    changed: (comment, index) => list.children[index].replaceWith(render(comment)),
    removed: (_comment, index) => list.children[index].remove(),
  })

function render({ author, body, createdAt }) {
  const item = template.content.firstElementChild.cloneNode(true)
  item.querySelector('strong').textContent = author
  item.querySelector('time').textContent = dates.format(createdAt)
  item.querySelector('time').dateTime = createdAt.toISOString()
  item.querySelector('p').textContent = body
  return item
}
