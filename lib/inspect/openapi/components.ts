import type { JsonSchema, Response } from './types.js'

/** The named schemas and responses of one document. Only what is referred to is in it. */
export class Components {
  readonly schemas: Record<string, JsonSchema> = {}
  readonly responses: Record<string, Response> = {}
  readonly #names = new Map<unknown, Map<string, string>>()

  /** A reference to the schema that `owner` has under `name`. `build` runs once, and may refer to the schema itself. */
  schema(owner: unknown, name: string, build: () => JsonSchema): JsonSchema {
    const names = this.#names.get(owner) ?? this.#names.set(owner, new Map()).get(owner)!
    if (!names.has(name)) {
      const free = unusedName(name.replace(/[^\w.-]/g, '_'), (taken) => taken in this.schemas)
      names.set(name, free)
      this.schemas[free] = {}
      this.schemas[free] = build()
    }
    return { $ref: `#/components/schemas/${names.get(name)}` }
  }

  response(name: string, build: () => Response): { $ref: string } {
    this.responses[name] ??= build()
    return { $ref: `#/components/responses/${name}` }
  }
}

/** `Post`, or else `Post2`, `Post3` and so on. */
export function unusedName(name: string, isTaken: (name: string) => boolean): string {
  let free = name
  for (let count = 2; isTaken(free); count++) free = `${name}${count}`
  return free
}
