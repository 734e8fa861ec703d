import { hash, Route } from 'waypost'
import Post from '../../models/post.js'

export default class Home extends Route {
  override model() {
    return hash({ posts: Post.published().limit(3), tags: Post.published().distinct('tags') })
  }
}
