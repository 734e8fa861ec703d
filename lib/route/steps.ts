import { importDefault } from '../support/app-modules.js'
import { WaypostError, type Place } from '../support/errors.js'
import { camelCase, kebabCase } from '../support/inflector.js'
import { nearest } from '../support/suggest.js'
import { listOf } from '../routing/options.js'
import type { RouteClass, Step } from './route-types.js'
import { Route } from './route.js'
import { mayGuard, type CallStage } from './stages.js'

type StepFunction = Exclude<Step, string>

/** Step files by step name: `require-admin.ts` is 'requireAdmin', and `shop/load-cart.ts` is 'shop/loadCart'. */
export function nameStepFiles(files: Map<string, string>): Map<string, string> {
  return new Map([...files].map(([name, file]) => [name.split('/').map(camelCase).join('/'), file]))
}

/** A class's `static before`, after those of the classes it extends: a subclass cannot drop a guard by accident. */
export function classSteps(Class: RouteClass): Step[] {
  const steps: Step[] = []
  // By prototypes, since `util.inherits` does not link the constructors.
  for (
    let level = Class.prototype as object | null;
    level;
    level = Object.getPrototypeOf(level) as object | null
  ) {
    const owner = level.constructor as RouteClass
    if (Object.hasOwn(level, 'constructor') && Object.hasOwn(owner, 'before'))
      steps.unshift(...listOf(owner.before))
  }
  return [...new Set(steps)]
}

/** A name is a method of the class if it has one, and otherwise a file. */
export async function stepStage(
  step: Step,
  Class: RouteClass,
  files: Map<string, string>,
  place?: Place,
): Promise<CallStage> {
  const call = typeof step === 'function' ? step : await namedStep(String(step), Class, files, place)
  return {
    kind: 'step',
    name: stepName(step),
    guards: mayGuard(call),
    yields: false,
    run: (route) => call.call(route, route),
  }
}

export function stepName(step: string | { name: string }): string {
  return typeof step === 'string' ? step : step.name || 'step'
}

async function namedStep(
  name: string,
  Class: RouteClass,
  files: Map<string, string>,
  place?: Place,
): Promise<StepFunction> {
  const methods = Class.prototype as Record<string, unknown>
  // What every Route has, such as `session` or `flash`, does not hide a file of that name.
  if (name in methods && !(name in (files.has(name) ? Route : Object).prototype)) {
    return (route: Route) => (route as unknown as Record<string, StepFunction>)[name]!.call(route, route)
  }
  const file = files.get(name)
  if (!file) {
    const likely = nearest(name, [...files.keys(), ...Object.getOwnPropertyNames(methods)])
    const hint = likely ? ` Did you mean '${likely}'?` : ''
    const detail = `There is no step '${name}'. Add steps/${name.split('/').map(kebabCase).join('/')}.ts, or a method of that name to the Route.${hint}`
    throw new WaypostError('STEP_UNKNOWN', detail, { place })
  }
  const exported = await importDefault(file)
  if (typeof exported === 'function') return exported as StepFunction
  throw new WaypostError('STEP_BAD_EXPORT', 'A step file must export a function as its default.', {
    place: { file },
  })
}
