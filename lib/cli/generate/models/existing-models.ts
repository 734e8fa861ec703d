import { join, relative, sep } from 'node:path'
import { safeParse } from 'zod'
import type { Attribute } from '../../../model/resource/attribute.js'
import { describeResource, isResource } from '../../../model/resource/description.js'
import type { AnyResource } from '../../../model/resource/resource-class.js'
import { findModules, importModule } from '../../../support/app-modules.js'
import { humanize, kebabCase, pascalCase } from '../../../support/inflector.js'
import { namesOf } from '../names.js'
import type { FieldType } from './field-types.js'
import { samplesFor } from './samples.js'
import type { Field, Shape } from './shape.js'

/** The models in `app/models/`. They are loaded only if one of them is asked for. */
export class ExistingModels {
  readonly #files: Map<string, string>
  #shapes: Promise<Shape[]> | undefined

  constructor(private readonly root: string) {
    this.#files = findModules(join(root, 'app/models'))
  }

  /** The file for a word such as `blog-posts`, however it is spelled. */
  fileOf(word: string): string | undefined {
    const { singular } = namesOf(word)
    const found = [...this.#files].find(([name]) => namesOf(kebabCase(name)).singular === singular)
    return found && this.#pathOf(found[1])
  }

  async find(word: string): Promise<Shape | undefined> {
    const file = this.fileOf(word)
    if (!file) return undefined
    const shapes = (await (this.#shapes ??= this.#load())).filter((shape) => shape.file === file)
    return shapes.find(({ named }) => !named) ?? shapes[0]
  }

  async #load(): Promise<Shape[]> {
    const shapes = new Map<AnyResource, Shape>()
    for (const [stem, file] of this.#files) {
      for (const [exported, Model] of Object.entries(await importModule(file))) {
        if (!isResource(Model) || shapes.has(Model)) continue
        const { attributes, primaryKey, search } = describeResource(Model)
        const named = exported !== 'default'
        const names = namesOf(kebabCase(named ? exported : stem.split('/').at(-1)!))
        shapes.set(Model, {
          names: { ...names, className: named ? exported : pascalCase(names.singular) },
          file: this.#pathOf(file),
          named,
          primaryKey,
          hasTextIds: attributes.get(primaryKey)!.kind !== 'integer',
          searchable: search.length > 0,
          fields: [],
        })
      }
    }
    for (const [Model, shape] of shapes) shape.fields = fieldsOf(Model, shapes)
    return [...shapes.values()]
  }

  #pathOf(file: string): string {
    return relative(this.root, file).replaceAll(sep, '/')
  }
}

function fieldsOf(Model: AnyResource, shapes: Map<AnyResource, Shape>): Field[] {
  const { attributes, relations } = describeResource(Model)
  const parents = [...relations.values()].filter(({ kind }) => kind === 'belongsTo')
  return [...attributes.values()]
    .filter(({ automatic }) => !automatic)
    .map((attribute) => {
      const { name, label, optional, hidden, readonly, schema } = attribute
      const parent = parents.find(({ foreignKey }) => foreignKey === name)
      const type = parent ? 'references' : typeOf(attribute)
      const candidates = [...new Set([...samplesFor(type, name, attribute), null])]
      return {
        name,
        label: parent && label === humanize(name) ? humanize(parent.name) : label,
        type,
        required: !optional,
        hidden,
        writable: !hidden && !readonly,
        samples: candidates.filter((value) => value !== undefined && accepts(schema, value)),
        target: parent && shapes.get(parent.target),
      }
    })
}

function typeOf({ kind, format }: Attribute): FieldType {
  if (kind === 'date') return 'datetime'
  if (kind === 'object') return 'json'
  return format === 'email' || format === 'url' || format === 'date' ? format : kind
}

function accepts(schema: Attribute['schema'], value: unknown): boolean {
  try {
    return safeParse(schema, value).success
  } catch {
    // An async check, which may need the database.
    return true
  }
}
