import { keyCode, objectCode, valueCode } from './code.js'
import type { Location } from './location.js'
import { importFor, keyTo, pathFrom, type Field, type Shape } from './models/shape.js'
import { isReservedWord } from './reserved.js'
import { importLine } from './source/imports.js'

// The names that the templates of tests use themselves.
const TAKEN = [
  'assert',
  'client',
  'describe',
  'fields',
  'insert',
  'it',
  'path',
  'record',
  'response',
  'saved',
  't',
]

const SIGN_IN = 'test/support/sign-in.ts'

/** The opening of a generated test: it signs in if it must, and stores the records that others depend on. */
export class Fixture {
  readonly imports: string[] = []
  readonly lines: string[] = []
  readonly notes: string[] = []
  readonly #variables = new Map<string, string | undefined>()

  /** `folder` holds the test. */
  constructor(
    private readonly folder: string,
    private readonly location?: Location,
  ) {
    if (!location) return
    if (location.signsIn) {
      this.imports.push(importLine({ name: 'signIn', from: pathFrom(folder, SIGN_IN), named: true }))
      this.lines.push('await signIn(client)')
    }
    if (location.guards.length > 0)
      this.notes.push(
        `These routes run after ${location.guards.join(', ')}. If that turns visitors away, the test has to get past it.`,
      )
  }

  import(shape: Shape): void {
    const line = importLine(importFor(shape, this.folder))
    if (!this.imports.includes(line)) this.imports.push(line)
  }

  /** The URL of the location and then `tail`, as source code. */
  url(tail: string): string {
    const parts = this.location!.scopes.flatMap(({ path, model, key }) => [
      path,
      model ? `\${${this.stored(model)}.${key}}` : key && '1',
    ])
    const url = `/${[...parts, ...tail.split('/')].filter(Boolean).join('/')}`
    return url.includes('${') ? `\`${url}\`` : `'${url}'`
  }

  /** `name: value` for each of these fields that can be given one. */
  entries(owner: Shape, fields: Field[]): string[] {
    return fields.flatMap((field) => {
      const value = this.#valueOf(owner, field)
      if (value === undefined && field.required)
        this.notes.push(`The test needs a valid ${field.name} for ${owner.names.className}: give it one.`)
      return value === undefined ? [] : `${keyCode(field.name)}: ${value}`
    })
  }

  /** The variable that holds a stored record of the model, unless that record needs itself. */
  stored(shape: Shape): string | undefined {
    if (this.#variables.has(shape.file)) return this.#variables.get(shape.file)
    this.#variables.set(shape.file, undefined)
    const needed = shape.fields.filter((field) => field.required || this.#parentOf(shape, field))
    const entries = this.entries(shape, needed)
    const { record } = shape.names.keys
    const variable = isReservedWord(record) || TAKEN.includes(record) ? `the${shape.names.className}` : record
    this.import(shape)
    this.lines.push(`const ${variable} = await ${shape.names.className}.insert(${objectCode(entries)})`)
    this.#variables.set(shape.file, variable)
    return variable
  }

  #valueOf(owner: Shape, field: Field): string | undefined {
    const target = this.#parentOf(owner, field) ?? field.target
    if (!target) return field.samples.length > 0 ? sampleCode(field, 0) : undefined
    const variable = target.file === owner.file ? undefined : this.stored(target)
    return variable && `${variable}.${target.primaryKey}`
  }

  #parentOf(owner: Shape, field: Field): Shape | undefined {
    return this.location?.parents.find(
      ({ model }) => model.file !== owner.file && keyTo(owner, model) === field,
    )?.model
  }
}

export function sampleCode({ type, samples }: Field, index: number): string {
  const value = samples[index]
  return valueCode(value) + (type === 'enum' && value !== null ? ' as const' : '')
}

/** A field whose change a test can see. */
export function probeOf(fields: Field[]): { name: string; first: string; second: string } | undefined {
  const field = fields.find(
    ({ name, type, samples }) =>
      keyCode(name) === name &&
      !['references', 'list', 'json'].includes(type) &&
      (samples[1] ?? null) !== null,
  )
  return (
    field && { name: field.name, first: valueCode(field.samples[0]), second: valueCode(field.samples[1]) }
  )
}
