import { belongsTo, Resource, z } from 'waypost/model'
import Post from './post.js'

export default class Comment extends Resource.define('comments', {
  attributes: {
    postId: z.int(),
    author: z.string().trim().min(1).max(60).meta({ title: 'Name' }),
    body: z.string().trim().min(1).max(2000).meta({ title: 'Comment' }),
  },
  timestamps: true,
  pageSize: 20,
}) {
  static relations = { post: belongsTo(() => Post, 'postId') }
}
