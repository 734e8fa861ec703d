import { IndexRoute, type ResourceQuery } from 'waypost'
import Post from '../../models/post.js'

export default class ListPosts extends IndexRoute<typeof Post> {
  get tag() {
    const { tag } = this.query()
    return typeof tag === 'string' ? tag : undefined
  }

  override scope(posts: ResourceQuery<typeof Post>) {
    return this.tag ? posts.where({ tags: this.tag }) : posts
  }

  override async model() {
    return { ...(await super.model()), tag: this.tag, tags: await Post.published().distinct('tags') }
  }
}
