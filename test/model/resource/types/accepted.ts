import { defineRoutes } from 'waypost'
import type { AnyResource, With } from 'waypost/model'
import Post, { Comment, Country, Profile, Tree, User } from './blog.js'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `typeOf(value).is<T>(true)` compiles only when the type is exactly T. */
declare function typeOf<Actual>(value: Actual): { is<Expected>(same: Same<Actual, Expected>): void }

const post = (await Post.get('1'))!
typeOf(post.shout).is<string>(true)
typeOf(post.id).is<number>(true)
typeOf(post.draft).is<boolean>(true)
typeOf(post.note).is<string | undefined>(true)
typeOf(post.status).is<'open' | 'closed'>(true)
typeOf(post.createdAt).is<Date>(true)
typeOf(post.version).is<number>(true)
typeOf(post.changes.title?.to).is<string | undefined>(true)
typeOf(await Post.get(1)).is<Post | undefined>(true)
typeOf(await Post.insert({ title: 'a' })).is<Post>(true)
typeOf(await Post.find()).is<Post[]>(true)
typeOf(await post.publish()).is<Post>(true)
typeOf(await post.replies()).is<Comment[]>(true)
typeOf((await Post.find().page()).items).is<Post[]>(true)
typeOf(await Post.find().distinct('tags')).is<string[]>(true)
typeOf(new Profile().id).is<string>(true)
typeOf(new Country().code).is<string>(true)
typeOf((await Post.find().select('title'))[0]!.title).is<string>(true)

const full = (await Post.find().include('comments.author.profile', 'author').include('commenters').first())!
typeOf(full.comments[0]!.author!.profile).is<Profile | null>(true)
typeOf(full.author).is<User | null>(true)
typeOf(full.commenters).is<User[]>(true)
typeOf((await Post.published())[0]!.author).is<User | null>(true)
typeOf((await Post.get(1, { include: 'comments' }))!.comments).is<Comment[]>(true)
typeOf((await Post.findOne({ title: 'a' }, { include: ['comments', 'author'] }))!.author).is<User | null>(
  true,
)
typeOf((await Post.load(post, 'comments')).comments).is<Comment[]>(true)
typeOf((await Post.load([post], 'comments'))[0]!.comments).is<Comment[]>(true)
export const shown: With<typeof Post, 'comments.author'> = full

Post.find({
  views: { $gt: 1 },
  tags: 'x',
  title: /a/,
  'place.city': 'Oslo',
  'place.stops.name': 'a',
  note: null,
})
Post.find({
  $or: [{ draft: true }, { $not: { 'author.name': 'Ann' } }],
  'comments.author.name': { $in: ['Bo'] },
})
Post.find({ id: '5', 'extra.a.b': 1, 'labels.x': 1, 'comments.replies.author.name': 'x' })
Post.find((one) => one.shout === 'A').sort('-views', 'place.city', { title: 1 })
Tree.find({ 'root.branches.branches.branches.branches.name': 'leaf' })
await Post.update(1, { $inc: { views: 1 }, $push: { tags: { $each: ['a'] } }, $unset: { note: true } })
await Post.update(1, { 'place.city': 'Oslo', version: 3 })
await Post.update(1, (one) => ({ views: one.views * 2 }))
await Post.merge(1, { place: { city: 'Oslo' } })
Post.on('change:views', (one, value) =>
  typeOf([one.shout, value] as const).is<readonly [string, number]>(true),
)

function audited(resource: AnyResource, log: unknown[]) {
  resource.hook('afterUpdate', (record, changes) => log.push(record.id, changes))
  return resource.find({ anything: { $gt: 1 } }).sort('-anything')
}
Post.use(audited, [])
export const resources: AnyResource[] = [Post, Comment, Country]

defineRoutes(function () {
  this.resource('posts', { resource: Post, scope: (posts) => posts.sort('-views').include('comments') })
  this.resource('news', { resource: Post, scope: () => Post.published() }, () => {})
})

// The type that is expected of the result has no say in what is included.
export const expected: Promise<Post | undefined>[] = [
  Post.get(1, { include: 'comments' }),
  Post.findOne({}, { include: 'comments' }),
]
