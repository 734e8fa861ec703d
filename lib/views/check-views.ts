import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import type { Assets } from './assets.js'
import { CONTROL_HELPERS } from './compiler/expressions.js'
import { inlinePartialsOf, type ViewReference, viewReferences } from './references.js'
import type { TemplateLibrary } from './template-library.js'
import { missingHelper, missingPartial, placeError } from './view-errors.js'

/** The errors that rendering would meet, as far as reading the views can tell. */
export function checkViews(library: TemplateLibrary, assets: Assets, routes: Set<string>): WaypostError[] {
  const problems: WaypostError[] = []
  const references: ViewReference[] = []
  const partials = new Set(library.partialNames())
  for (const [name, file] of library.files) {
    try {
      library.find(name)
      references.push(...viewReferences(file))
      for (const partial of inlinePartialsOf(file)) partials.add(partial)
    } catch (reason) {
      problems.push(reason instanceof WaypostError ? reason : placeError(reason, { file }))
    }
  }

  const verify: Record<ViewReference['kind'], (name: string) => unknown> = {
    asset: (name) => assets.pathTo(name),
    layout: (name) => library.files.has(`layouts/${name}`) || library.layout(name),
    partial(name) {
      if (!partials.has(name)) throw missingPartial(name, partials)
    },
    helper(name) {
      if (!library.helpers.has(name) && !CONTROL_HELPERS.has(name))
        throw missingHelper(name, library.helpers.keys())
    },
    route(name) {
      if (routes.has(name)) return
      throw new WaypostError('VIEW_ROUTE_NOT_FOUND', `No route is named '${name}'.${suggest(name, routes)}`)
    },
  }
  for (const { kind, name, place } of references) {
    try {
      verify[kind](name)
    } catch (reason) {
      problems.push(placeError(reason, place))
    }
  }
  return problems
}
