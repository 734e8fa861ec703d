import { isScalar } from '../../model/resource/attribute.js'
import type { ResourceDescription } from '../../model/resource/description.js'
import type { MappedResource } from '../mapped-resource.js'
import type { AnyQuery } from '../scope.js'
import { badQuery, quoted, URL_LIMITS } from './bad-query.js'
import { visibleType } from './visible-type.js'
import { readWhere, type Where } from './where.js'

/** What the query string of an index asks for, checked against the model and the map. */
export interface ListRequest {
  where: Where
  sort: string[]
  search: string | undefined
  include: string[]
  page: number | undefined
  size: number | undefined
}

/** Throws 400 for what a URL may not ask. Parameters that mean nothing here are left to the app. */
export function readListRequest(mapped: MappedResource, params: URLSearchParams): ListRequest {
  const { description } = mapped
  return {
    where: readWhere(description, params),
    sort: readSort(description, params),
    search: readSearch(description, params),
    include: readInclude(mapped, params),
    page: readCount(params, 'page'),
    size: readCount(params, 'size'),
  }
}

/** Narrows and orders a query as the request asks, short of paging it. */
export function applyListRequest(query: AnyQuery, { where, sort, search, include }: ListRequest): AnyQuery {
  if (Object.keys(where).length > 0) query = query.where({ ...where } as never)
  if (search !== undefined) query = query.search(search)
  if (sort.length > 0) query = query.sort(...sort)
  return query.include(...(include as never[]))
}

/** Allowing `comments.author` allows `comments` too. */
export function readInclude({ owner }: MappedResource, params: URLSearchParams): string[] {
  const paths = [...new Set(namesIn(params, 'include'))]
  const refused = paths.find((path) => !owner.include.some((one) => `${one}.`.startsWith(`${path}.`)))
  if (refused === undefined) return paths
  const allowed = owner.include.length > 0 ? `Choose from: ${owner.include.join(', ')}.` : 'Nothing can be.'
  throw badQuery(`${quoted(refused)} cannot be included here. ${allowed}`)
}

function readSort(description: ResourceDescription, params: URLSearchParams): string[] {
  const keys = namesIn(params, 'sort')
  if (keys.length > URL_LIMITS.sortKeys)
    throw badQuery(`'sort' takes at most ${URL_LIMITS.sortKeys} attributes.`)
  for (const path of keys.map((key) => key.replace(/^-/, ''))) {
    if (!isScalar(visibleType(description, path, 'sort')))
      throw badQuery(`'${path}' holds no plain value to sort by.`)
  }
  return keys
}

function readSearch({ search }: ResourceDescription, params: URLSearchParams): string | undefined {
  const text = single(params, 'q')
  if (text === undefined) return undefined
  if (search.length === 0) throw badQuery(`This list cannot be searched. Leave out 'q'.`)
  if (text.length > URL_LIMITS.searchLength)
    throw badQuery(`'q' takes at most ${URL_LIMITS.searchLength} characters.`)
  return text
}

function readCount(params: URLSearchParams, name: string): number | undefined {
  const text = single(params, name)
  if (text === undefined) return undefined
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text)
  throw badQuery(`'${name}' is a whole number from 1, of at most nine digits, not ${quoted(text)}.`)
}

function single(params: URLSearchParams, name: string): string | undefined {
  const values = valuesOf(params, name)
  if (values.length > 1) throw badQuery(`'${name}' is given more than once.`)
  return values[0]?.trim() || undefined
}

function namesIn(params: URLSearchParams, name: string): string[] {
  const names = valuesOf(params, name).flatMap((list) => list.split(','))
  return names.map((one) => one.trim()).filter(Boolean)
}

/** Under `name`, `name[]` or `name[0]`. Any other shape is refused, since to skip it would answer another question. */
function valuesOf(params: URLSearchParams, name: string): string[] {
  const values: string[] = []
  for (const [key, value] of params) {
    if (key !== name && !key.startsWith(`${name}[`)) continue
    if (!/^(\[\d*\])?$/.test(key.slice(name.length)))
      throw badQuery(`${quoted(key)} is not understood. Write ${name}=….`)
    values.push(value)
  }
  return values
}
