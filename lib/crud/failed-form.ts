import type { AnyRecord } from '../model/resource/resource-class.js'
import { CONTEXT } from '../route/context.js'
import { mergeOut } from '../route/merge-out.js'
import type { Action } from '../routing/options.js'
import { recordBody, type ResourceData } from './bodies.js'
import { loadChoices, type FormRoute } from './choices.js'
import type { Confinement } from './confinement.js'
import type { MappedResource } from './mapped-resource.js'
import { pageState } from './page-state.js'
import { hasView, pageData } from './page.js'
import { linkTo, parentParams } from './paths.js'
import type { Refusal } from './refusal.js'

interface Failure {
  /** As it was before the request. */
  record: AnyRecord
  fields: Record<string, unknown>
  refusal: Refusal
}

/** Shows a refused form again, with its values and messages: in its own view, or else on the page that holds it. */
export async function answerFailedForm(
  route: FormRoute,
  confinement: Confinement,
  failure: Failure,
  data: ResourceData,
): Promise<unknown> {
  const { mapped } = confinement
  const { record, refusal } = failure
  const view = `${mapped.owner.folder}/${record.isNew ? 'new' : 'edit'}`
  const ownView = hasView(route, view)
  const holder = ownView ? undefined : holderOf(route, confinement, record)
  if (!ownView && holder === undefined) throw refusal.error

  const state = pageState(route.response.locals)
  const { errors } = refusal
  state.submission = { record, errors, fields: fillIn(confinement, failure) }
  state.choices = await loadChoices(route, confinement)
  route.response.statusCode = refusal.error.status!
  const form = { ...recordBody(mapped.keys, record), errors }
  if (holder !== undefined) return route[CONTEXT].forward!(holder, form)
  route.templatePath = view
  return route.html(pageData(route, confinement, mergeOut(route.state.out, { ...data, ...form })))
}

/** Puts what was typed into the record, and gives it. */
function fillIn(confinement: Confinement, { record, fields, refusal }: Failure): Record<string, unknown> {
  const { key, description } = confinement.mapped
  const visible = Object.entries(fields).filter(
    ([name]) => description.attributes.get(name)?.hidden === false,
  )
  const typed = { ...Object.fromEntries(visible), ...confinement.ties() }
  // The sender has now been told of the newer version, so the next save is meant to replace it.
  if (refusal.stale) delete typed.version
  // The page's links to a stored record must still lead to it.
  const { [key.name]: _address, ...rest } = typed
  record.assign(record.isNew ? typed : rest)
  return typed
}

/** The path of the nearest page that has a view: the record's own, its parent's, or its list. */
function holderOf(route: FormRoute, confinement: Confinement, record: AnyRecord): string | undefined {
  const { mapped, parents } = confinement
  const { parent } = mapped.nesting
  const known = { ...route.params(), ...parentParams(confinement) }
  const pathOf = (
    level: MappedResource,
    action: Action,
    subject: AnyRecord | undefined,
  ): string | undefined => {
    const page = level.actions.get(action)
    const link =
      page?.formats.includes('html') && hasView(route, page.file) && linkTo(level, action, subject, known)
    return link ? route[CONTEXT].links.pathTo(...link) : undefined
  }
  return (
    (record.isNew ? undefined : pathOf(mapped, 'show', record)) ??
    (parent && parents.has(parent) ? pathOf(parent, 'show', parents.get(parent)) : undefined) ??
    pathOf(mapped, 'index', record)
  )
}
