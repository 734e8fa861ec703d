import { InvalidQueryError } from '../../query/errors.js'
import type { Model } from './model.js'
import { isVersion } from './record-state.js'

/** The attributes that `select` keeps. The id and the version always stay, so that the record can be saved. */
export function selectedNames(model: Model, choices: unknown[]): Set<string> {
  // A record that held part of an object would drop the rest of it when saved.
  if (!choices.every((choice) => typeof choice === 'string' && !choice.includes('.'))) {
    throw new InvalidQueryError(
      `A ${model.name} is selected by whole attributes: select('title') or select('-body').`,
    )
  }
  const leaving = (choices as string[]).filter((choice) => choice[0] === '-').length
  if (leaving > 0 && leaving < choices.length) {
    throw new InvalidQueryError('Select attributes to keep or attributes to leave out, not both.')
  }
  const named = (choices as string[]).map((choice) => model.attribute(choice.replace(/^-/, '')))
  const keeping = leaving < choices.length
  const kept = model.attributes.filter(
    (attribute) =>
      named.includes(attribute) === keeping ||
      attribute.name === model.definition.primaryKey ||
      isVersion(attribute),
  )
  return new Set(kept.map(({ name }) => name))
}
