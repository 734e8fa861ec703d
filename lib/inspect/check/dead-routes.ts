import type { Endpoint } from '../../route/endpoints.js'
import type { Matcher } from '../../routing/matcher.js'
import { suffixOf } from '../../routing/param-text.js'
import { joinPath, segmentsOf } from '../../routing/path-pattern.js'
import type { RouteRecord } from '../../routing/route-record.js'
import { formatPlace } from '../../support/errors.js'
import { rowId } from '../route-rows.js'
import type { Subject } from '../subject.js'
import { fault, type Fault } from './finding.js'

// No map can declare this as a static segment, so only parameters match it.
const ANY = '%28any%29'

/** Routes that no request can reach, or that would refuse every one that does. */
export function deadRoutes(subject: Subject): Fault[] {
  const { endpoints, matcher } = subject
  const deepest = endpoints.reduce((most, { record }) => Math.max(most, segmentsOf(record.path).length), 0)
  return endpoints.flatMap((endpoint) => {
    const { record } = endpoint
    const reason = shadowing(record, matcher, deepest) ?? publicTwin(record, subject) ?? wrongSuffix(endpoint)
    if (!reason) return []
    return fault('CHECK_ROUTE_NEVER_MATCHES', `${rowId(record)} can never answer: ${reason}`, record.place, [
      record,
    ])
  })
}

/** Asks the real matcher about the URLs that the route has the best claim to. */
function shadowing(record: RouteRecord, matcher: Matcher, deepest: number): string | undefined {
  const words = segmentsOf(record.path).map(({ kind, text }) => (kind === 'static' ? encodeURI(text) : ANY))
  const isOpenEnded = record.kind === 'mount' || record.path.includes('*')
  const tails = Array.from({ length: isOpenEnded ? deepest + 1 : 1 }, (_, count) => `/${ANY}`.repeat(count))
  // No route takes OPTIONS, so only another mount can keep it from a mount.
  const method = record.kind === 'mount' ? 'OPTIONS' : record.method
  const winners = new Set(tails.map((tail) => matcher.match(method, joinPath(...words, tail))?.record))
  if (winners.has(record)) return undefined
  const rivals = [...winners].flatMap((rival) =>
    rival ? `${rowId(rival)}${rival.place ? ` (${formatPlace(rival.place)})` : ''}` : [],
  )
  if (rivals.length === 0) return 'no URL matches its path. Use plainer characters in it.'
  return `all of its URLs go to ${rivals.join(' or ')}. Remove it, or change one of the paths.`
}

function publicTwin({ method, path, params }: RouteRecord, { views }: Subject): string | undefined {
  if (method !== 'GET' || params.length > 0 || !views?.assets.find(path.slice(1))) return undefined
  return `app/public${path} is served in its place. Remove one of the two.`
}

function wrongSuffix({ record, source }: Endpoint): string | undefined {
  const format = record.kind === 'route' ? suffixOf(record.path) : undefined
  if (format === 'json' && source === 'view')
    return 'its path asks for JSON, and a view alone gives only HTML. Add a Route file.'
  if (!format || source === 'view' || record.formats.includes(format)) return undefined
  return `its path asks for ${format.toUpperCase()}, which its formats leave out. Give it formats: '${format}'.`
}
