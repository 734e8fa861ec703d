import { ShowRoute } from 'waypost'
import Comment from '../../models/comment.js'
import type Post from '../../models/post.js'

export default class ShowPost extends ShowRoute<typeof Post> {
  override async model() {
    const post = await this.findRecord()
    const { items, pages } = await Comment.find({ postId: post.id }).sort('-id').page(1)
    return { post, comments: items, hasOlderComments: pages > 1 }
  }
}
