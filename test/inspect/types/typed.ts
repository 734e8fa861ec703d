import {
  Resource,
  ResourceRoute,
  Route,
  z,
  type App,
  type ParamsOf,
  type RouteName,
  type Step,
} from 'waypost'

class Post extends Resource.define('posts', { attributes: { title: z.string() } }) {}
class Comment extends Resource.define('comments', { attributes: { postId: z.int() } }) {}
declare const post: Post, comment: Comment, app: App, anyName: RouteName, guard: Step & object

export class Links extends Route {
  override model(): string[] {
    return [
      this.pathTo('home'),
      this.pathTo('posts/index', { page: 2 }),
      this.pathTo('posts/show', { id: 1, tab: 'edits' }),
      this.pathTo('posts/show', post),
      this.pathTo('posts/show', { id: this.param('postId') }),
      this.pathTo('posts/comments/index', post),
      this.pathTo('posts/comments/index', { postId: '1' }),
      this.pathTo('posts/comments/show', comment),
      this.pathTo('tags'),
      this.pathTo('tags', { name: 'news' }),
      this.pathTo('it\'s "odd"', { rest: 'a/b' }),
      this.pathTo(anyName),
      app.pathTo('posts/show', post),
      // @ts-expect-error a wrong name
      this.pathTo('posts/shwo', { id: 1 }),
      // @ts-expect-error a wrong name
      app.pathTo('hom'),
      // @ts-expect-error no params
      this.pathTo('posts/show'),
      // @ts-expect-error another param
      this.pathTo('posts/show', { postId: 1 }),
      // @ts-expect-error one of two params
      this.pathTo('posts/comments/show', { id: 1 }),
      // @ts-expect-error a record that lacks postId
      this.pathTo('posts/comments/show', post),
      // @ts-expect-error only a record lends its id
      this.pathTo('posts/comments/index', { id: 1 }),
      // @ts-expect-error a param that may be missing
      this.pathTo('posts/show', { id: post.title ? 1 : undefined }),
      // @ts-expect-error a record is no param
      this.pathTo('posts/show', { id: post }),
    ]
  }
}

export class ShowComment extends Route<'posts/comments/show'> {
  static override before = [guard]

  override model(): string {
    const { postId, id } = this.params()
    guard.call(this, this)
    // @ts-expect-error no such param
    void this.params().slug
    return this.pathTo('posts/comments/show', this.params()) + postId.trim() + id.trim()
  }
}

export const routes: Route[] = [new ShowComment()]
export const tags: ParamsOf<'tags'>[] = [{}, { name: 'news' }]

// @ts-expect-error a wrong name
export class Lost extends Route<'nowhere'> {}

const Signup = Route.define({
  params: z.object({ id: z.int() }),
  query: z.object({ page: z.int().default(1) }),
  body: z.object({ email: z.email(), born: z.date().optional() }),
})

export class Typed extends Signup {
  static override before = [guard]

  override model(): [number, number, number, string, Date | undefined] {
    guard.call(this, this)
    // @ts-expect-error not in the schema
    void this.body().admin
    // @ts-expect-error a number
    this.query().page satisfies string
    return [this.params().id, this.param('id'), this.query().page, this.body().email, this.body().born]
  }
}

export class Publish extends (ResourceRoute<typeof Post>).define({ body: z.object({ at: z.date() }) }) {
  override async model(): Promise<[string, Date]> {
    return [(await this.findRecord()).title, this.body().at]
  }
}

export class Narrowed extends Signup.define({ body: z.object({ code: z.int() }) }) {
  override model(): number {
    return this.body().code + this.query().page
  }
}

// @ts-expect-error no such option
Route.define({ query: z.object({}), bdy: z.object({}) })
