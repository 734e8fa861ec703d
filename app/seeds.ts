import { readFile } from 'node:fs/promises'
import Comment from './models/comment.js'
import Post from './models/post.js'

const DAY = 24 * 60 * 60 * 1000

export default async function seed() {
  await publish('from-sqlite-to-postgresql', ['databases'], 30)
  await publish('test-it-as-a-visitor', ['testing', 'forms'], 24)
  await publish('a-page-needs-only-a-view', ['views', 'basics'], 19)
  await publish('keeping-drafts-private', ['security', 'models'], 15)
  await publish('comments-that-arrive-live', ['views', 'json'], 12)
  await publish('every-page-is-an-api', ['json', 'routing'], 10)
  await publish('forms-that-remember', ['forms', 'views'], 7)
  await publish('a-model-is-one-definition', ['models', 'basics'], 3)
  const latest = await publish('one-map-for-everything', ['routing', 'basics'], 0)
  await Post.insert({ ...(await read('your-first-post')), tags: ['news'], draft: true })

  const body =
    'Comments are open. Open this page in a second window, leave one here, and watch it arrive there.'
  await Comment.insert({ postId: latest.id, author: 'Waypost', body })
}

async function publish(slug: string, tags: string[], daysAgo: number) {
  const publishedAt = new Date(Date.now() - daysAgo * DAY)
  return Post.insert({ ...(await read(slug)), tags, draft: false, publishedAt })
}

/** Each file holds a heading, a paragraph of summary, and then the body. */
async function read(slug: string) {
  const text = await readFile(new URL(`seed-posts/${slug}.md`, import.meta.url), 'utf8')
  const [heading = '', summary = '', ...body] = text.split(/\r?\n\r?\n/)
  return { slug, title: heading.replace('# ', ''), summary, body: body.join('\n\n') }
}
