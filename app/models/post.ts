import { hasMany, Resource, z } from 'waypost/model'
import Comment from './comment.js'

export default class Post extends Resource.define('posts', {
  attributes: {
    title: z.string().trim().min(1).max(120),
    slug: z.string().max(120).default(''),
    summary: z.string().trim().max(240).default(''),
    body: z.string().trim().min(1).max(50_000),
    tags: z.array(z.string().trim().toLowerCase().min(1).max(30)).max(5).default([]),
    draft: z.boolean().default(true),
    publishedAt: z.date().optional(),
  },
  readonly: ['publishedAt'],
  indexes: [{ on: ['slug'], unique: true }, { on: ['draft', '-publishedAt'] }],
  search: ['title', 'summary', 'body', 'tags'],
  timestamps: true,
  versioned: true,
  pageSize: 5,
}) {
  static relations = { comments: hasMany(() => Comment, 'postId', { onDelete: 'cascade' }) }

  static {
    this.hook('afterValidate', (post) => {
      post.slug = slugify(post.slug) || slugify(post.title) || 'post'
      post.tags = [...new Set(post.tags)]
      if (!post.draft) post.publishedAt ??= new Date()
    })
  }

  static published() {
    return this.find({ draft: false }).sort('-publishedAt')
  }

  get minutesToRead() {
    return Math.ceil(this.body.split(/\s+/).length / 200)
  }
}

function slugify(text: string) {
  const words = text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  return words.join('-')
}
