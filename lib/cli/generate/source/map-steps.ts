import { mapOf } from './map-blocks.js'
import { CannotEdit, propertyOf, stringOf, type Source } from './source.js'

/** A step for every route of the map. */
export interface MapStep {
  name: string
}

export function addStep(source: Source, { name }: MapStep): string {
  const { call, options } = mapOf(source)
  const step = source.quoted(`'${name}'`)
  if (call.arguments.length === 1) return source.insert(call.arguments[0]!.start!, `{ before: ${step} }, `)
  if (!options || options.properties.some(({ type }) => type === 'SpreadElement'))
    throw new CannotEdit('the options of defineRoutes are written somewhere else')
  const steps = propertyOf(options, 'before')?.value
  if (!steps) return source.prepend(options.start!, `before: ${step}`)
  if (source.all(steps).some((node) => stringOf(node) === name)) return source.text
  if (steps.type === 'ArrayExpression') return source.prepend(steps.start!, step)
  if (stringOf(steps)) return source.replace(steps, `[${step}, ${source.textOf(steps)}]`)
  throw new CannotEdit("the 'before' of defineRoutes is not a plain list")
}

export function removeStep(source: Source, { name }: MapStep): string {
  const { call, options } = mapOf(source)
  const property = propertyOf(options, 'before')
  if (!options || !property) return source.text
  const { value } = property
  const steps = value.type === 'ArrayExpression' ? value.elements.filter((step) => step !== null) : [value]
  const step = steps.find((one) => stringOf(one) === name)
  if (!step) return source.text
  if (steps.length > 1) return source.removeItem(steps, step)
  if (options.properties.length > 1) return source.removeItem(options.properties, property)
  return source.removeItem(call.arguments, options)
}
