import { UpdateRoute } from 'waypost'
import type Post from '../../../models/post.js'

export default class PublishPost extends UpdateRoute<typeof Post> {
  override async fields() {
    return { draft: false }
  }

  override location(post: Post) {
    return this.pathTo('posts/show', post)
  }

  override notice() {
    return 'Your post is published.'
  }
}
