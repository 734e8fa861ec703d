import { pluralize as toPlural, singularize as toSingular } from 'inflection'

const plurals = new Map<string, string>()
const singulars = new Map<string, string>()

/** Corrects the English word forms behind parameter names, JSON keys and generated files. */
export const inflector = {
  /** Teaches one word. Give the same form twice for a word that does not change. */
  irregular(singular: string, plural: string): void {
    const [one, many] = [singular.toLowerCase(), plural.toLowerCase()]
    plurals.set(one, many).set(many, many)
    singulars.set(many, one).set(one, one)
  },
}

export function pluralize(name: string): string {
  return inflectLastWord(name, (word) => plurals.get(word) ?? toPlural(word))
}

export function singularize(name: string): string {
  return inflectLastWord(name, (word) => singulars.get(word) ?? toSingular(word))
}

/** `blog-posts` -> `blogPosts` */
export function camelCase(name: string): string {
  return words(name)
    .map((word, index) => (index === 0 ? word : capitalize(word)))
    .join('')
}

/** `blog-post` -> `BlogPost` */
export function pascalCase(name: string): string {
  return capitalize(camelCase(name))
}

/** `BlogPost` -> `blog-post` */
export function kebabCase(name: string): string {
  return words(name).join('-')
}

/** `publishedAt` -> `Published at` */
export function humanize(name: string): string {
  return capitalize(words(name).join(' '))
}

function words(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1)
}

function inflectLastWord(name: string, inflect: (word: string) => string): string {
  return name.replace(/\p{Lu}?\p{Ll}+$/u, (word) => {
    const lower = word.toLowerCase()
    return word === lower ? inflect(lower) : capitalize(inflect(lower))
  })
}
