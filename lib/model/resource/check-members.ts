import { WaypostError } from '../../support/errors.js'
import type { Model } from './model.js'
import type { Row } from './record-state.js'

/** A member of the class with an attribute's name would hide the stored value, and a save would then overwrite it. */
export function checkMembers(model: Model): void {
  const sample = sampleOf(model)
  for (const { name, hidden } of model.attributes) {
    let declared = 0
    for (let level = model.Class.prototype; level; level = Object.getPrototypeOf(level)) {
      if (Object.hasOwn(level, name)) declared++
    }
    if (declared <= (hidden ? 1 : 0) && (!sample || sample[name] === name)) continue
    const fix = 'Rename it, or take it out: the attribute already has a type, and defaults go in its schema.'
    throw new WaypostError(
      'RESOURCE_INVALID',
      `${model.name} has a field, getter or method named for its attribute '${name}'. ${fix}`,
    )
  }
}

/** A record whose attributes hold their own names, since class fields show only on an instance. */
function sampleOf(model: Model): Row | undefined {
  try {
    return model.toRecord(Object.fromEntries(model.attributes.map(({ name }) => [name, name])), [])
  } catch {
    // The class's constructor needs real values.
    return undefined
  }
}
