import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'

const NAMES = [
  'beforeValidate',
  'afterValidate',
  'beforeCreate',
  'afterCreate',
  'beforeUpdate',
  'afterUpdate',
  'beforeDelete',
  'afterDelete',
] as const

export type HookName = (typeof NAMES)[number]

type Hook = (record: object, changes: object) => unknown

/** The hooks of one class. Those of its parent run first. */
export class Hooks {
  private readonly own = new Map<HookName, Hook[]>()

  constructor(private readonly parent?: Hooks) {}

  /** Returns a function that takes the hook away again. */
  add(name: HookName, hook: Hook): () => void {
    if (!NAMES.includes(name)) {
      throw new WaypostError('RESOURCE_INVALID', `There is no hook '${name}'.${suggest(String(name), NAMES)}`)
    }
    if (typeof hook !== 'function')
      throw new WaypostError('RESOURCE_INVALID', `The hook '${name}' must be a function.`)
    this.own.set(name, [...(this.own.get(name) ?? []), hook])
    return () =>
      void this.own.set(
        name,
        this.own.get(name)!.filter((other) => other !== hook),
      )
  }

  has(...names: HookName[]): boolean {
    return names.some((name) => this.own.get(name)?.length) || (this.parent?.has(...names) ?? false)
  }

  /** `changes` is asked for anew for each hook, since the one before may have edited the record. */
  async run(name: HookName, record: object, changes: () => object): Promise<void> {
    for (const hook of this.all(name)) await hook(record, changes())
  }

  private all(name: HookName): Hook[] {
    return [...(this.parent?.all(name) ?? []), ...(this.own.get(name) ?? [])]
  }
}
