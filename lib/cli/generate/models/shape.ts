import { posix } from 'node:path'
import type { Names } from '../names.js'
import type { Import } from '../source/imports.js'
import type { FieldType } from './field-types.js'

/** What views and tests need to know of a model, whether it exists or is about to be written. */
export interface Shape {
  names: Names
  /** `app/models/post.ts` */
  file: string
  /** Whether its class is a named export. */
  named: boolean
  primaryKey: string
  hasTextIds: boolean
  searchable: boolean
  fields: Field[]
}

export interface Field {
  name: string
  label: string
  type: FieldType
  /** A record cannot be stored without it. */
  required: boolean
  hidden: boolean
  /** A request may set it. */
  writable: boolean
  /** Values that it accepts, for tests. */
  samples: unknown[]
  /** For a foreign key: the model that it names. */
  target?: Shape
}

/** How a file in `folder` imports the model. */
export function importFor({ names, file, named }: Shape, folder: string): Import {
  return { name: names.className, from: pathFrom(folder, file), named }
}

/** The specifier by which a file in `folder` imports `file`. */
export function pathFrom(folder: string, file: string): string {
  const path = posix.relative(folder, file).replace(/\.ts$/, '.js')
  return path.startsWith('.') ? path : `./${path}`
}

const TITLES = ['title', 'name', 'headline', 'subject', 'label']

/** The fields that stand for a record in headings and links. The first that has a value is used. */
export function titleFields({ fields }: Shape): Field[] {
  const texts = fields.filter(({ type, hidden }) => ['string', 'text', 'email'].includes(type) && !hidden)
  const named = TITLES.flatMap((title) => texts.filter(({ name }) => name === title))
  const always = [...named, ...texts.filter(({ type }) => type !== 'text')].find(({ required }) => required)
  return [...new Set([named[0], always])].filter((field) => field !== undefined)
}

/** The key by which one model's records belong to another's. */
export function keyTo(child: Shape, parent: Shape): Field | undefined {
  return (
    child.fields.find(({ name }) => name === `${parent.names.keys.record}Id`) ??
    child.fields.find(({ target }) => target?.file === parent.file)
  )
}
