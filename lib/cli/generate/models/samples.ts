import { kebabCase } from '../../../support/inflector.js'
import type { FieldType } from './field-types.js'

interface Limits {
  choices?: readonly unknown[]
  min?: number
  max?: number
}

/** Values for a test to use: one to create with, one to change it to, and spares for a schema that is strict. */
export function samplesFor(
  type: FieldType,
  name: string,
  { choices = [], min = 0, max }: Limits = {},
): unknown[] {
  const slug = kebabCase(name)
  const words = slug.replaceAll('-', ' ')
  switch (type) {
    case 'string':
    case 'text':
      return [`Example ${words}`, `Changed ${words}`, `example-${slug}`, `changed-${slug}`].map((text) =>
        text.padEnd(min, 'x').slice(0, max),
      )
    case 'integer':
    case 'references':
      return [42, 7, min, max]
    case 'number':
      return [1.5, 2.25, min, max]
    case 'boolean':
      return [true, false]
    case 'date':
      return ['2030-01-15', '2031-06-30']
    case 'datetime':
      return [new Date('2030-01-15T12:00Z'), new Date('2031-06-30T08:30Z')]
    case 'email':
      return [`${slug}@example.com`, `changed-${slug}@example.com`]
    case 'url':
      return ['https://example.com/first', 'https://example.com/second']
    case 'enum':
      return choices.toReversed()
    case 'list':
      return [['one', 'two'], []]
    case 'json':
      return [{}]
  }
}
