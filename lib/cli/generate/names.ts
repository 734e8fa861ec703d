import { keysOf, type Keys } from '../../crud/keys.js'
import { WaypostError } from '../../support/errors.js'
import { humanize, kebabCase, pascalCase, pluralize, singularize } from '../../support/inflector.js'
import { isReservedClass, isReservedFile, isReservedInViews } from './reserved.js'

/** A kind of record, in each form that it takes. */
export interface Names {
  /** `blog-post` */
  singular: string
  /** `blog-posts` */
  plural: string
  /** `BlogPost` */
  className: string
  /** `blog_posts` */
  collection: string
  /** `blogPost` and `blogPosts` */
  keys: Keys
  /** `blog post` and `blog posts` */
  words: { one: string; many: string }
  /** `Blog post` and `Blog posts` */
  titles: { one: string; many: string }
}

// What passes is plain text in a path, in source code and in markup, and cannot lead out of a folder.
const WORD = /^[a-z][a-z\d]*([-_][a-z\d]+)*$/i

export function isWord(text: string): boolean {
  return WORD.test(text) && text.length <= 50
}

/** `Admin/BlogPost` gives the folders `['admin']` and the word `blog-post`. */
export function splitName(name: string): { folders: string[]; word: string } {
  const parts = name.split('/')
  if (!parts.every(isWord)) {
    const detail = `${JSON.stringify(name)} cannot be a name. Use up to 50 of the letters a to z, digits, - and _, starting with a letter, and / between folders inside the app: admin/blog-post.`
    throw new WaypostError('GENERATE_BAD_NAME', detail)
  }
  const words = parts.map(kebabCase)
  const device = words.find(isReservedFile)
  if (device) throw reserved(device, 'Windows allows no file of that name')
  return { folders: words.slice(0, -1), word: words.at(-1)! }
}

/** The same name, as a path. */
export function pathName(name: string): string {
  const { folders, word } = splitName(name)
  return [...folders, word].join('/')
}

/** The same for `posts/comments` and `Post/Comment`. */
export function singularName(name: string): string {
  return pathName(name)
    .split('/')
    .map((word) => namesOf(word).singular)
    .join('/')
}

/** The word may be singular or plural. */
export function namesOf(word: string): Names {
  const singular = isPlural(word) ? singularize(word) : word
  const plural = isPlural(word) ? word : pluralize(word)
  const titles = { one: humanize(singular), many: humanize(plural) }
  return {
    singular,
    plural,
    className: pascalCase(singular),
    collection: plural.replaceAll('-', '_'),
    keys: keysOf(plural),
    words: { one: titles.one.toLowerCase(), many: titles.many.toLowerCase() },
    titles,
  }
}

export function isPlural(word: string): boolean {
  const singular = singularize(word)
  return singular !== '' && pluralize(singular) === word
}

/** The names for a model that is yet to be written. */
export function newModelNames(word: string): Names {
  const names = namesOf(word)
  if (isReservedClass(names.className))
    throw reserved(word, `JavaScript or Waypost has its own ${names.className}`)
  if (isReservedInViews(names.keys.record))
    throw reserved(word, `'${names.keys.record}' means something else in a view`)
  if (isReservedFile(names.singular)) throw reserved(word, 'Windows allows no file of that name')
  if (names.collection.startsWith('waypost_'))
    throw reserved(word, "collections named waypost_ are Waypost's own")
  return names
}

export function reserved(name: string, why: string): WaypostError {
  return new WaypostError('GENERATE_RESERVED_NAME', `'${name}' is reserved: ${why}. Choose another name.`)
}
