import type { Node } from '@babel/types'
import { kebabCase, pluralize } from '../../support/inflector.js'
import type { Project } from './project.js'
import { importOf } from './source/imports.js'
import { declarationsIn, mapOf, type Declaration, type Level } from './source/map-blocks.js'
import { nameOf, propertyOf, stringOf, type Source } from './source/source.js'

/** A namespace or a resource of the map, as its source reads. */
export interface Scope extends Level {
  /** Its part of the URL. */
  path: string
  /** The attribute that names a record in the URL. */
  param: string
  /** Whether its paths leave out a parent or an id. */
  isShortened: boolean
  /** Where the map imports its model from. */
  modelImport?: string
}

/** Where in the map a name such as `admin/posts/comment` belongs. */
export interface Place {
  /** The leading folders that the map has. */
  scopes: Scope[]
  /** The folders after those. */
  rest: string[]
  /** Whether routes here answer in JSON only. */
  api: boolean
  /** The steps that run before them. */
  steps: string[]
}

export function placeOf(project: Project, folders: string[]): Place {
  const hasViews = project.has('app/views')
  const place = project.readMap((source) => readPlace(source, folders, hasViews))
  return place ?? { scopes: [], rest: folders, api: !hasViews, steps: [] }
}

function readPlace(source: Source, folders: string[], hasViews: boolean): Place {
  const found = [mapOf(source)]
  let rest = folders
  for (let next; (next = scopeAt(found.at(-1)!, rest)); rest = rest.slice(wordsOf(next).length))
    found.push(next)
  const listed = (option: string): Node[][] =>
    found.flatMap(({ options }) => {
      const value = propertyOf(options, option)?.value
      return value
        ? [value.type === 'ArrayExpression' ? value.elements.filter((one) => one !== null) : [value]]
        : []
    })
  const formats = listed('formats').at(-1)?.map(stringOf)
  return {
    scopes: found.slice(1).map((declaration) => scopeOf(source, declaration)),
    rest,
    api: formats?.every(Boolean) ? !formats.includes('html') : !hasViews,
    steps: listed('before')
      .flat()
      .map((step) => nameOf(step.type === 'CallExpression' ? step.callee : step) ?? 'a function'),
  }
}

/** However the map spells it: a second namespace beside the one that was meant would lack its guard. */
function scopeAt(outer: Declaration, folders: string[]): Declaration | undefined {
  const scopes = declarationsIn(outer).filter(
    ({ method, name }) => name && ['namespace', 'resource'].includes(method),
  )
  const spelled = (inflect: (word: string) => string) => (scope: Declaration) =>
    wordsOf(scope).every((word, index) => word === inflect(folders[index] ?? ''))
  return (
    scopes.find(spelled(String)) ??
    scopes.filter(({ method }) => method === 'resource').find(spelled(pluralize))
  )
}

function wordsOf({ name }: Declaration): string[] {
  return name!
    .replace(/^\/|\/$/g, '')
    .split('/')
    .map((word) => kebabCase(word) || word || '/')
}

function scopeOf(source: Source, { method, name, options }: Declaration): Scope {
  const option = (key: string): Node | undefined => propertyOf(options, key)?.value
  return {
    method: method as Level['method'],
    name: name!,
    path: (stringOf(option('path')) ?? name!).replace(/^\/|\/$/g, ''),
    param: stringOf(option('param')) ?? 'id',
    isShortened: [option('shallow'), option('singular')].some((flag) => flag && !source.says(flag, 'false')),
    modelImport: importOf(source, nameOf(option('resource')) ?? '')?.source.value,
  }
}
