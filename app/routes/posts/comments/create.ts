import { CreateRoute, rateLimit } from 'waypost'
import type Comment from '../../../models/comment.js'

export default class CreateComment extends CreateRoute<typeof Comment> {
  static override before = [rateLimit({ limit: 5, seconds: 60 })]

  override location() {
    return `${this.pathTo('posts/show', { slug: this.param('postSlug') })}#comments`
  }

  // The comment itself shows that it worked.
  override notice() {
    return undefined
  }
}
