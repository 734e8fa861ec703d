import type { Explanation } from '../../store/store.js'
import type { Observer, Subscription } from '../live/observer.js'
import type { Batch, Page } from '../query.js'
import type { Fields, Instance, PathOf, ResourceFilter, ResourceSort, ValueAt } from './field-types.js'
import type { Checked, Included } from './include-types.js'

type Name<C> = keyof Fields<C> & string
type Always = 'id' | 'version'
type Members<V> = V extends readonly (infer M)[] ? M : Exclude<V, undefined>

/** An immutable query of a Resource class `C`. Await it for an array of records, or stream them with `for await`. */
export interface ResourceQuery<C, R = Instance<C>>
  extends Pick<Promise<R[]>, 'then' | 'catch' | 'finally'>, AsyncIterable<R> {
  /** Narrows the query: this filter and the earlier ones must all hold. */
  where(filter: ResourceFilter<C>): ResourceQuery<C, R>
  /** Narrows to records with every word of `text` in their `search` attributes. Without a sort, the best come first. */
  search(text: string): ResourceQuery<C, R>
  /** `sort('-views', 'title')`, in place of any earlier sort. */
  sort(...keys: ResourceSort<Fields<C>>[]): ResourceQuery<C, R>
  skip(count: number): ResourceQuery<C, R>
  limit(count: number): ResourceQuery<C, R>
  /** Continues from the `next` of a batch or a page. */
  after(cursor: string | null | undefined): ResourceQuery<C, R>
  /** Keeps these attributes, with the id and the version. */
  select<Kept extends Name<C>>(...names: Kept[]): ResourceQuery<C, Omit<R, Exclude<Name<C>, Kept | Always>>>
  /** Leaves these attributes out. */
  select<Left extends Name<C>>(...names: `-${Left}`[]): ResourceQuery<C, Omit<R, Exclude<Left, Always>>>
  /** Loads relations, `include('comments.author')`, with one more query for each. */
  include<Path extends string>(...paths: Checked<C, Path>[]): NoInfer<ResourceQuery<C, R & Included<C, Path>>>
  first(): Promise<R | undefined>
  count(): Promise<number>
  /** One page, counted from 1. `size` is the class's `pageSize` by default, and at most its `maxPageSize`. */
  page(number?: number, size?: number): Promise<Page<R>>
  /** The first `size` records and a cursor for the rest, without the cost of a total. */
  batch(size?: number): Promise<Batch<R>>
  /** The different values at a path, sorted. */
  distinct<Path extends PathOf<Fields<C>>>(path: Path): Promise<Members<ValueAt<Fields<C>, Path>>[]>
  explain(): Promise<Explanation>
  /** Gives the result, then every change to it, whichever process wrote. */
  observe(observer: Observer<R>): Subscription
}
