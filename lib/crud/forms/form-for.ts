import { describeResource } from '../../model/resource/description.js'
import type { AnyRecord } from '../../model/resource/resource-class.js'
import type { FieldErrors } from '../../query/validation-error.js'
import { takeOptions, type HelperArguments } from '../../views/helper.js'
import { attributes, html, SafeHtml } from '../../views/html.js'
import { badArgument } from '../../views/view-errors.js'
import { keysOf } from '../keys.js'
import type { MappedResource } from '../mapped-resource.js'
import { pageState, type Submission } from '../page-state.js'
import type { ResourceTable } from '../resource-table.js'
import { frameWith, type Form } from './form.js'
import { formTag, hiddenInput } from './markup.js'
import { requireRecord, resourceNamed, targetOf } from './target.js'

/** `{{#formFor post}}` for a record, or `{{#formFor "posts/comments"}}` for a blank one of that resource. */
export function formFor(table: ResourceTable, context: unknown, args: HelperArguments): SafeHtml {
  const { fn, hash, scope, data } = takeOptions(args)
  if (!fn || args.length !== 1)
    throw badArgument('formFor takes one record and a block: {{#formFor post}}…{{/formFor}}.')
  const [subject] = args
  const { resource = typeof subject === 'string' ? subject : undefined, url, method, errors, ...rest } = hash
  const named = resource === undefined ? undefined : resourceNamed(table, resource)
  const given = typeof subject === 'string' ? named!.build() : requireRecord('formFor', subject)

  const { submission, choices } = pageState(scope.locals)
  const failed = submission && isAbout(submission, given) ? submission : undefined
  const record = failed?.record ?? given
  const { name, primaryKey, versioned } = describeResource(record)
  const action = record.isNew ? 'create' : 'update'
  const target = url === undefined ? targetOf(table, scope, action, record, resource) : { mapped: named, url }
  const { mapped } = target
  const key = (mapped?.keys ?? keysOf(name)).record
  const own = choices?.Resource === record.constructor ? choices : undefined
  const form: Form = {
    record,
    key,
    id: String(rest.id ?? (record.isNew ? key : `${key}-${record[primaryKey]}`)),
    typed: failed?.fields ?? {},
    errors: (errors as FieldErrors | undefined) ?? failed?.errors ?? {},
    fixed: fixedBy(mapped),
    decided: own?.decided ?? [],
    choices: own?.byForeignKey,
  }
  const version = versioned && !record.isNew ? hiddenInput(`${key}[version]`, record.version) : ''
  const fields = new SafeHtml(fn(context, { data: frameWith(data, form), blockParams: [record] }))
  const verb = method ?? (record.isNew ? 'post' : 'patch')
  return formTag(target.url, verb, attributes({ class: 'form', ...rest }), html`${version}${fields}`)
}

/** Of the forms on a page, only the one that was sent shows the failure. */
function isAbout({ record }: Submission, other: AnyRecord): boolean {
  const { name, primaryKey } = describeResource(record)
  if (name !== describeResource(other).name || record.isNew !== other.isNew) return false
  return record.isNew || record[primaryKey] === other[primaryKey]
}

function fixedBy(mapped: MappedResource | undefined): string[] {
  const { foreignKey, params = [] } = mapped?.nesting ?? {}
  return [...params.map(({ name }) => name), ...(foreignKey ? [foreignKey] : [])]
}
