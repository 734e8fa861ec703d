import { WaypostError } from '../support/errors.js'

// What every store says alike.

export function wrongPrimaryKey(collection: string, stored: string, given: string): WaypostError {
  return new WaypostError(
    'COLLECTION_PRIMARY_KEY',
    `'${collection}' was made with the primary key '${stored}', not '${given}'. Pass { primaryKey: '${stored}' }.`,
  )
}

export function noSearchIndex(collection: string): WaypostError {
  return new WaypostError(
    'QUERY_NO_SEARCH_INDEX',
    `'${collection}' has no search index. Make one with ensureIndex(fields, { search: true }).`,
    { status: 400 },
  )
}

export function noTermsIndex(collection: string, index: string): WaypostError {
  return new WaypostError(
    'QUERY_NO_TERMS_INDEX',
    `'${collection}' has no index '${index}'. Make one with ensureIndex(field, { terms }).`,
  )
}

export function termsUnknown(collection: string, index: string): WaypostError {
  return new WaypostError(
    'STORE_TERMS_UNKNOWN',
    `The index '${index}' of '${collection}' is behind, and its terms function is not known here. Call ensureIndex with it first.`,
  )
}

export function unsupportedFormat(location: string, found: string, known: number): WaypostError {
  return new WaypostError(
    'STORE_FORMAT_UNSUPPORTED',
    `${location} is in ${found}, and this version of Waypost reads format ${known}. Upgrade Waypost; nothing was changed.`,
  )
}
