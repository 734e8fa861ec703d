import { readFile } from 'node:fs/promises'
import Comment from './models/comment.js'
import Post from './models/post.js'

const DAY = 24 * 60 * 60 * 1000

// Newest first. Each file holds a heading, a paragraph of summary, and then the body.
const PUBLISHED = {
  'one-map-for-everything': ['routing', 'basics'],
  'a-model-is-one-definition': ['models', 'basics'],
  'forms-that-remember': ['forms', 'views'],
  'every-page-is-an-api': ['json', 'routing'],
  'keeping-drafts-private': ['security', 'models'],
  'a-page-needs-only-a-view': ['views', 'basics'],
  'test-it-as-a-visitor': ['testing', 'forms'],
  'from-sqlite-to-postgresql': ['databases'],
}

export default async function seed() {
  for (const [index, [slug, tags]] of Object.entries(PUBLISHED).entries()) {
    const publishedAt = new Date(Date.now() - index * 4 * DAY)
    const post = await Post.insert({ ...(await read(slug)), tags, draft: false, publishedAt })
    if (index > 0) continue
    const body = 'Comments are open. Leave one here, then look for it in the JSON of this page.'
    await Comment.insert({ postId: post.id, author: 'Waypost', body })
  }
  await Post.insert({ ...(await read('your-first-post')), tags: ['meta'] })
}

async function read(slug: string) {
  const text = await readFile(new URL(`seed-posts/${slug}.md`, import.meta.url), 'utf8')
  const [heading = '', summary = '', ...body] = text.split(/\r?\n\r?\n/)
  return { slug, title: heading.replace('# ', ''), summary, body: body.join('\n\n') }
}
