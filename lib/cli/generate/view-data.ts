import { escapeHtml } from '../../views/html.js'
import { keyCode } from './code.js'
import type { Parent } from './location.js'
import { titleFields, type Field, type Shape } from './models/shape.js'
import { placeOf } from './place.js'
import type { Project } from './project.js'
import type { Subject } from './subject.js'

const MOST_COLUMNS = 4
const TOO_LONG_FOR_A_CELL = ['text', 'json', 'list', 'url']

/** What the templates of a scaffold's views are given. */
export function viewData(project: Project, subject: Subject): object {
  const { names, shape, location, folder, tie, creatable } = subject
  const { parents } = location
  const [title] = titleFields(shape)
  const shown = shape.fields.filter((field) => !field.hidden && field !== tie && field !== title)
  const display = (field: Field, record: string): object => ({
    ...field,
    label: labelOf(field),
    markup: markupOf(field, record, (target) => showRoute(project, subject, target)),
  })
  const summary = title ? undefined : shown.find(({ type }) => type === 'text')
  const nearest = parents.at(-1)
  const parentRecord = nearest && parentIn(parents, nearest)
  return {
    ...names,
    folder,
    creatable,
    searchable: shape.searchable,
    titleLabel: title ? labelOf(title) : names.titles.one,
    titleOf: (record: string) => titleOf(shape, record),
    /** The arguments of `pathTo` for an action. Inside a loop, `record` is `this`. */
    route: (action: string, record?: string) => routeOf(`${folder}/${action}`, record, parents, parents),
    parent: nearest && {
      title: titleOf(nearest.model, parentRecord!),
      route:
        project.has(`app/views/${nearest.folder}/show.hbs`) &&
        routeOf(`${nearest.folder}/show`, parentRecord, parents.slice(0, -1), parents),
    },
    columns: shown
      .filter((field) => field === summary || !TOO_LONG_FOR_A_CELL.includes(field.type))
      .slice(0, MOST_COLUMNS)
      .map((field) => display(field, 'this')),
    details: shown.map((field) => display(field, names.keys.record)),
    inputs: shape.fields.filter((field) => field.writable && field !== tie),
  }
}

/** For the parent's own page, which has each record under its key. */
export function linkFromParent({ names, folder, location }: Subject): string {
  const params = location.parents.map(({ param, viewKey, key }) => `${param}=${viewKey}.${key}`)
  return `{{linkTo "${names.titles.many}" (pathTo "${folder}/index" ${params.join(' ')})}}`
}

function routeOf(name: string, record: string | undefined, needed: Parent[], all: Parent[]): string {
  const root = record === 'this' ? '@root.' : ''
  const params = needed.map((parent) => {
    const holder = parentIn(all, parent)
    return `${parent.param}=${root}${holder === 'page' ? `parent.${parent.param}` : `${holder}.${parent.key}`}`
  })
  return [`"${name}"`, record, ...params].filter(Boolean).join(' ')
}

/** In a list, `page` is the page of results, and hides a parent of that name. */
function parentIn(all: Parent[], parent: Parent): string {
  return parent.viewKey === 'page' && parent === all.at(-1) ? 'parent' : parent.viewKey
}

/** As text in a view, where a brace could open an expression. */
function labelOf({ label }: Field): string {
  return escapeHtml(label).replaceAll('{', '&#123;')
}

/** An expression that can be an argument. */
function titleOf(shape: Shape, record: string): string {
  const fields = titleFields(shape)
  const values = fields.map(({ name }) => valueOf(record, name))
  if (!fields.some(({ required }) => required))
    values.push(`(concat "${shape.names.titles.one} " ${record}.${shape.primaryKey})`)
  return values.length > 1 ? `(or ${values.join(' ')})` : values[0]!
}

// Always a path, since a helper hides a bare field of its name.
function valueOf(record: string, name: string): string {
  return `${record}.${keyCode(name) === name ? name : `[${name}]`}`
}

/** The page of a model in this namespace, if it has one. */
function showRoute(
  project: Project,
  { location, shape, folder }: Subject,
  target: Shape,
): string | undefined {
  if (target.file === shape.file) return location.parents.length === 0 ? `${folder}/show` : undefined
  const nested = location.within.findIndex(({ method }) => method === 'resource')
  const folders = nested < 0 ? location.folders : location.folders.slice(0, nested)
  const name = [...folders, target.names.plural, 'show'].join('/')
  const scope = placeOf(project, [...folders, target.names.plural]).scopes[folders.length]
  return scope?.param === 'id' && !scope.isShortened && project.has(`app/views/${name}.hbs`)
    ? name
    : undefined
}

function markupOf(field: Field, record: string, routeFor: (target: Shape) => string | undefined): string {
  const value = valueOf(record, field.name)
  const ifGiven = (markup: string): string => (field.required ? markup : `{{#if ${value}}}${markup}{{/if}}`)
  switch (field.type) {
    case 'boolean':
      return `{{#if ${value}}}Yes{{else}}No{{/if}}`
    case 'date':
      return ifGiven(`<time datetime="{{${value}}}">{{formatDate ${value}}}</time>`)
    case 'datetime':
      return ifGiven(
        `<time datetime="{{isoDate ${value}}}">{{formatDate ${value} dateStyle="medium" timeStyle="long"}}</time>`,
      )
    case 'url':
      return ifGiven(`{{linkTo ${value} ${value} rel="nofollow ugc"}}`)
    case 'list':
      return `{{#each ${value}}}{{this}}{{#unless @last}}, {{/unless}}{{/each}}`
    case 'json':
      return `{{#if (ne ${value} null)}}<pre>{{concat (json ${value} indent=2)}}</pre>{{/if}}`
    case 'references': {
      const route = field.target && routeFor(field.target)
      const text = `${field.target?.names.titles.one ?? ''} `
      return ifGiven(
        route ? `{{linkTo (concat "${text}" ${value}) (pathTo "${route}" ${value})}}` : `${text}{{${value}}}`,
      )
    }
    default:
      return `{{${value}}}`
  }
}
