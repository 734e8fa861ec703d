import { STATUS_CODES } from 'node:http'
import { join, sep } from 'node:path'
import type { Request } from 'express'
import { pathOf } from '../../../http/request-path.js'
import type { ActionRecord } from '../../../routing/route-record.js'
import { messageOf, WaypostError } from '../../../support/errors.js'
import { applicationPlaces } from '../../../support/stack-places.js'
import { html, SafeHtml } from '../../../views/html.js'
import { matchUrl } from '../../match-url.js'
import { routeRows } from '../../route-rows.js'
import { shownPath, type Subject } from '../../subject.js'
import { causesOf, framesOf, placesOf } from '../error-places.js'
import type { OpenTrace } from '../recording/trace.js'
import { BASE_STYLE } from '../styles/base.js'
import { ERROR_STYLE } from '../styles/error.js'
import { ROUTES_STYLE } from '../styles/routes.js'
import type { PageContext } from './page-context.js'
import { facts, page, status, verb } from './parts.js'
import { requestData } from './request-detail.js'
import { routeItems } from './route-item.js'
import { sourceExcerpt } from './source-excerpt.js'

export interface Failure {
  subject: Subject
  request: Request
  status: number
  error: Error
  trace: OpenTrace
  isUnmatched: boolean
}

interface Account {
  /** The kind of failure, above the headline. */
  label: string
  headline: string
  body: SafeHtml
}

const STYLE = new SafeHtml(`<style>${BASE_STYLE}${ROUTES_STYLE}${ERROR_STYLE}</style>`)
const MOST_EXCERPTS = 3
const LONGEST_MESSAGE = 4000

/** What a developer sees in place of the app's error view. */
export function errorPage(context: PageContext, failure: Failure): SafeHtml {
  const { error, trace, request, isUnmatched } = failure
  const isMissing = error instanceof WaypostError && error.code === 'ROUTE_MISSING' && request.route?.file
  const { label, headline, body } = (isUnmatched ? unmatched : isMissing ? missing : thrown)(context, failure)
  const { base } = context
  return page({
    title: `${failure.status} ${headline.split('\n')[0]}`,
    base,
    head: STYLE,
    nav: html`<a class="apart" href="${base}/requests/${trace.id}">This request</a><a href="${base}">All routes</a>`,
    body: html`<main class="failure">
<p class="label">${status(failure.status)} ${label}</p>
<h1>${headline}</h1>
<p class="asked">${verb(trace.method)} ${trace.url}</p>
${body}
<footer>This page is for development. In production, visitors get the app's error view.</footer>
</main>`,
  })
}

function unmatched(context: PageContext, { subject, request, status, error }: Failure): Account {
  const { nearest } = matchUrl(subject, request.method, pathOf(request))
  const list = html`<h2>${status === 404 ? 'The nearest routes' : 'The routes of this path'}</h2>
<div class="card">${routeItems(context, routeRows(subject), nearest)}</div>`
  return {
    label: STATUS_CODES[status]!,
    headline: status === 404 ? 'No route has this path' : messageOf(error),
    body:
      nearest.length > 0
        ? list
        : html`<p>None is like it either. <a href="${context.base}">See all the routes</a>.</p>`,
  }
}

function missing(context: PageContext, { subject, request }: Failure): Account {
  const { file, place } = request.route as ActionRecord
  const [routeFile, view] = [join(subject.routesPath, `${file}.ts`), subject.viewFile(file)].map(
    (path) => html`<code>${shownPath(subject.root, path)}</code>`,
  )
  const word = /^[\w/.-]+$/.test(file) ? file : `'${file.replaceAll("'", String.raw`'\''`)}'`
  return {
    label: 'ROUTE_MISSING',
    headline: 'This route has neither a Route file nor a view',
    body: html`<h2>Create one of these, or both</h2>
<div class="card padded">${facts({ 'Route file': routeFile, View: view })}</div>
<h2>This command makes them</h2>
<pre class="card padded command">npx waypost generate route ${word}</pre>
${place && html`<h2>Where it is declared</h2>${sourceExcerpt(context, place)}`}`,
  }
}

function thrown(context: PageContext, { subject, error, trace }: Failure): Account {
  const { route, spans, mask } = trace
  const shown = (reason: Error | string): string =>
    mask
      .message(reason, LONGEST_MESSAGE)
      .replaceAll(`file://${subject.root}/`, '')
      .replaceAll(subject.root + sep, '')
  const stage = spans.find(({ ending }) => ending === 'threw')
  const excerpts = placesOf(error).flatMap((place) => sourceExcerpt(context, place) ?? [])
  const frame = (line: string): SafeHtml =>
    applicationPlaces(line).length > 0 ? html`\n<b>${shown(line)}</b>` : html`\n${shown(line)}`
  const stacks = causesOf(error).map((one, index) => {
    const frames = framesOf(one)
      .split('\n')
      .filter((line) => !/[ (]node:/.test(line))
    return html`${index > 0 ? '\n\nCaused by ' : ''}${one.name}: ${shown(one)}${frames.map(frame)}`
  })
  return {
    label: error instanceof WaypostError ? error.code : error.name,
    headline: shown(error) || 'An error with no message',
    body: html`${excerpts.slice(0, MOST_EXCERPTS)}
${
  route &&
  html`<h2>${stage ? html`The ${stage.kind} <code>${stage.name}</code> failed` : 'The route'}</h2>
<div class="card">${routeItems(context, routeRows(subject), [route.id])}</div>`
}
<h2>Request</h2>
<div class="card padded">${requestData(trace)}</div>
<h2>Stack</h2>
<pre class="card padded stack" tabindex="0">${stacks}</pre>`,
  }
}
