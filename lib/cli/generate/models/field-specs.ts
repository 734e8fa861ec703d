import { Resource } from '../../../model/resource/resource.js'
import { WaypostError } from '../../../support/errors.js'
import { camelCase, kebabCase } from '../../../support/inflector.js'
import { suggest } from '../../../support/suggest.js'
import { isWord, reserved } from '../names.js'
import { FIELD_TYPES, TYPE_ALIASES, type FieldType } from './field-types.js'

/** One `name:type:modifier` of the command line. */
export interface FieldSpec {
  /** The attribute: `authorId` for `author:references`. */
  name: string
  type: FieldType
  optional: boolean
  unique: boolean
  index: boolean
  choices?: string[]
  relation?: { name: string; model: string }
}

const RECORD: object = Resource.define('samples', { attributes: {} }).prototype

const MODIFIERS = ['optional', 'unique', 'index']

const TAKEN: Record<string, string> = {
  id: 'every model has it already',
  createdAt: 'the model has it already, from `timestamps`',
  updatedAt: 'the model has it already, from `timestamps`',
  version: 'forms send it for optimistic locking',
  base: 'it holds the errors about a whole record',
  then: '`await` would call it',
  prototype: 'JavaScript uses it',
  this: 'Handlebars uses it',
}

export function parseFields(texts: readonly string[]): FieldSpec[] {
  const specs = texts.map(parseField)
  const names = specs.flatMap(({ name, relation }) => (relation ? [name, relation.name] : [name]))
  const twice = names.find((name, index) => names.indexOf(name) !== index)
  if (twice) throw badField(twice, 'is given twice.')
  for (const name of names) {
    if (name in RECORD) throw reserved(name, 'every record has a member of that name')
    if (name in TAKEN) throw reserved(name, TAKEN[name]!)
  }
  return specs
}

function parseField(text: string): FieldSpec {
  const [word = '', ...parts] = text.split(':')
  if (!isWord(word))
    throw badField(text, 'needs a name of the letters a to z, digits, - and _, as in title:string.')
  const [typeText, ...modifiers] =
    parts.length === 0 || MODIFIERS.includes(parts[0]!) ? ['string', ...parts] : parts
  const [, given = '', argument] = /^([^=]*)(?:=(.*))?$/s.exec(typeText!)!
  const type = typeOf(text, given.toLowerCase())
  const unknown = modifiers.find((modifier) => !MODIFIERS.includes(modifier))
  if (unknown !== undefined) {
    const hint = type === 'enum' ? ' Choices follow an equals sign: enum=a,b.' : suggest(unknown, MODIFIERS)
    throw badField(text, `has no modifier '${unknown}'.${hint}`)
  }
  const [optional, unique, index] = MODIFIERS.map((one) => modifiers.includes(one)) as [
    boolean,
    boolean,
    boolean,
  ]
  if (unique && ['boolean', 'list', 'json'].includes(type))
    throw badField(text, `cannot be unique, as a ${type}.`)

  const spec = { name: camelCase(word), type, optional, unique, index }
  if (type === 'enum') return { ...spec, choices: choicesOf(text, argument) }
  if (type === 'references') {
    const name = spec.name.replace(/Id$/, '')
    if (!isWord(argument ?? name))
      throw badField(text, 'needs the name of a model, as in author:references=user.')
    return { ...spec, name: `${name}Id`, relation: { name, model: kebabCase(argument ?? name) } }
  }
  if (argument !== undefined) throw badField(text, "has an '=', which only enum and references take.")
  return spec
}

function typeOf(text: string, word: string): FieldType {
  if (Object.hasOwn(FIELD_TYPES, word)) return word as FieldType
  if (Object.hasOwn(TYPE_ALIASES, word)) return TYPE_ALIASES[word]!
  throw badField(text, `has no type '${word}'.${suggest(word, Object.keys(FIELD_TYPES))}`)
}

function choicesOf(text: string, list = ''): string[] {
  const choices = list.split(',').map((choice) => choice.trim())
  if (choices.every((choice) => /^[\p{L}\p{M}\d_ .+-]+$/u.test(choice))) return [...new Set(choices)]
  throw badField(text, 'needs its choices, as plain words with commas between: status:enum=draft,published.')
}

function badField(text: string, problem: string): WaypostError {
  return new WaypostError('GENERATE_BAD_FIELD', `The field ${JSON.stringify(text)} ${problem}`)
}
