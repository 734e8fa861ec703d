import { parse } from 'node:querystring'
import type { Match, Matcher } from '../../../routing/matcher.js'
import { segmentsOf } from '../../../routing/path-pattern.js'
import { MASKED, type Mask } from './mask.js'

const URL_PARTS = /^(https?:\/\/[^/?#]*)?([^?#]*)(.*)$/is
/** How many URLs may be wrapped in one another, as a page to return to is in that of a sign-in. */
const DEEPEST = 3

/** What a route of any verb takes from a path. */
interface PathParam {
  /** Its place among the parts between slashes. A `*rest` has all from there on. */
  index: number
  isRest: boolean
  value: string
  /** It is called `:token` or the like, or comes after such a word: `/tokens/:id`. */
  isSecret: boolean
}

export function isUrl(text: string): boolean {
  return /^(https?:\/)?\//i.test(text)
}

/** Finds and hides the secrets in URLs. A path has no names, so the map is asked what its parts are. */
export class UrlMask {
  constructor(
    private readonly mask: Mask,
    private readonly matcher: Matcher,
    /** Where the map is mounted. */
    private readonly baseUrl: string,
  ) {}

  /** Teaches the mask the secrets in a text, if it is a URL or a path. */
  learn(text: string, depth = 1): void {
    if (!isUrl(text) || depth > DEEPEST) return
    const [, , path = '', query = ''] = URL_PARTS.exec(text)!
    for (const { value, isSecret } of this.#paramsOf(path)) if (isSecret) this.mask.learn(value, true)
    const fields = parse(query.slice(1))
    this.mask.learn(fields)
    for (const value of Object.values(fields).flat()) this.learn(value!, depth + 1)
  }

  shown(url: string): string {
    const [, origin = '', path = '', query = ''] = URL_PARTS.exec(url)!
    const params = this.#paramsOf(path)
    const parts = path.split('/').map((part, place) => {
      const own = params.filter(({ index, isRest }) => place === index || (isRest && place > index))
      // A route's own word is not searched: were it hidden, that would give away a password that equals it.
      if (own.length === 0) return part
      return own.some(({ isSecret }) => isSecret) ? MASKED : this.mask.text(part)
    })
    return this.mask.text(origin) + parts.join('/') + this.mask.text(query)
  }

  #paramsOf(path: string): PathParam[] {
    const { mask, baseUrl } = this
    if (!path.startsWith(baseUrl)) return []
    const first = baseUrl.split('/').length
    return this.#matches(path.slice(baseUrl.length)).flatMap(({ record, params }) =>
      segmentsOf(record.path).flatMap(({ kind, text }, index, segments) => {
        if (kind === 'static') return []
        const isSecret = mask.hides(text) || mask.hides(segments[index - 1]?.text ?? '')
        return { index: first + index, isRest: kind === 'rest', value: params[text]!, isSecret }
      }),
    )
  }

  /** One for each pattern that fits the path. */
  #matches(path: string): Match[] {
    try {
      const matches = this.matcher.allowed(path).flatMap((verb) => this.matcher.match(verb, path) ?? [])
      return [...new Map(matches.map((match) => [match.record.path, match])).values()]
    } catch {
      // It cannot be decoded, so no route has it.
      return []
    }
  }
}
