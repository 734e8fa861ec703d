import { isResourceRecord } from '../../model/resource/description.js'
import type { Instance } from '../../model/resource/field-types.js'
import type { AnyRecord } from '../../model/resource/resource-class.js'
import { CONTEXT } from '../../route/context.js'
import { HOOKS, type CallStage } from '../../route/stages.js'
import type { Action } from '../../routing/options.js'
import { WaypostError } from '../../support/errors.js'
import { humanize } from '../../support/inflector.js'
import { recordBody, type ResourceData } from '../bodies.js'
import { hasView } from '../page.js'
import { nearestLink } from '../paths.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

// Under symbols, so that they are no part of what a subclass can rely on or collide with.
export const WRITE = Symbol('waypost.write')
export const OUTCOME = Symbol('waypost.outcome')
export const ANSWER = Symbol('waypost.answer')
const WRITTEN = Symbol('waypost.written')

export interface Outcome {
  /** For the flash: "Post created." */
  verb: string
  /** Where a browser goes next, best first. */
  next: readonly Action[]
}

/** A default route that writes. The write comes after `afterModel`, so that a check there can still refuse it. */
export abstract class WriteRoute<C> extends ResourceRoute<C> {
  declare [WRITTEN]: Instance<C>
  abstract readonly [OUTCOME]: Outcome;

  /** Gives the record as it was written, or nothing if the request has been answered instead. */
  abstract [WRITE](record: AnyRecord, data: ResourceData): Promise<AnyRecord | undefined>

  /** The JSON answer to a write that succeeded. */
  abstract [ANSWER](data: unknown, record: AnyRecord): unknown

  /** `{ post }`, before the request has changed it. */
  override async model(): Promise<ResourceData> {
    return recordBody(confinementOf(this).mapped.keys, await this.findRecord())
  }

  /** Where a browser is sent after the write. */
  location(record: Instance<C>): string {
    const link = nearestLink(confinementOf(this), this[OUTCOME].next, record as AnyRecord, this.params())
    return link ? this.pathTo(...link) : `${this[CONTEXT].baseUrl}/`
  }

  /** The flash that a browser is shown after the write, or `undefined` for none. */
  notice(_record: Instance<C>): string | undefined {
    return `${humanize(confinementOf(this).mapped.keys.record)} ${this[OUTCOME].verb}.`
  }

  override respond(data: unknown): unknown {
    const record = this[WRITTEN]
    if (this.requestType() === 'json') return this[ANSWER](data, record as AnyRecord)
    const [notice, location] = [this.notice(record), this.location(record)]
    if (notice) this.flash('notice', notice)
    return this.redirect(303, location)
  }
}

const write: CallStage = {
  kind: 'hook',
  name: 'write',
  yields: true,
  async run(given, model) {
    const route = given as WriteRoute<unknown>
    const { keys } = confinementOf(route).mapped
    const data = model as ResourceData | undefined
    const record = data?.[keys.record]
    if (!isResourceRecord(record)) {
      const detail = `model() of ${route.path} gave no '${keys.record}' to write. Return { ...(await super.model()), … }.`
      throw new WaypostError('CRUD_NO_RECORD_IN_MODEL', detail)
    }
    if (hasNoUseForHtml(route)) route[CONTEXT].format = 'json'
    route[WRITTEN] = (await route[WRITE](record, data!)) as never
    return { ...data, ...recordBody(keys, route[WRITTEN]) }
  },
}

/** The hooks of a `WriteRoute`. */
export const WRITE_HOOKS = HOOKS.flatMap((hook) => (hook.name === 'afterModel' ? [hook, write] : hook))

/** A resource without views reads as JSON to a client that has no preference, so it writes as JSON too. */
function hasNoUseForHtml(route: WriteRoute<unknown>): boolean {
  const { request } = route
  if (route.requestType() === 'json' || !route[CONTEXT].record?.formats.includes('json')) return false
  if (
    route.bodyType() === 'form' ||
    request.headers.accept?.includes('html') ||
    request.path.endsWith('.html')
  )
    return false
  const { folder } = confinementOf(route).mapped.owner
  return !['index', 'show', 'new', 'edit'].some((view) => hasView(route, `${folder}/${view}`))
}
