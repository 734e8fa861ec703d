export { z } from 'zod'
export { belongsTo, hasMany, hasOne } from './relations.js'
export { Resource } from './resource.js'
export { ValidationError } from '../../query/validation-error.js'

export type { ResourceChanges, ResourceFilter, ResourceSort } from './field-types.js'
export type { With } from './include-types.js'
export type { ResourceQuery } from './query-types.js'
export type { Relation } from './relations.js'
export type {
  AnyRecord,
  AnyResource,
  RecordChanges,
  ResourceClass,
  ResourceRecord,
} from './resource-class.js'
export type { FieldErrors } from '../../query/validation-error.js'
