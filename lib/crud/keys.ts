import { camelCase, singularize } from '../support/inflector.js'

/** What a resource's records are called in JSON, in views and in form fields. */
export interface Keys {
  record: string
  list: string
}

/** `blog-posts` gives `blogPost` and `blogPosts`. A word with one form, such as `news`, lists as `newsList`. */
export function keysOf(name: string, { singular = false } = {}): Keys {
  const word = camelCase(name.split('/').findLast(Boolean) ?? name)
  const record = singular ? word : singularize(word)
  return { record, list: record === word ? `${word}List` : word }
}
