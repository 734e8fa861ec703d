import { addImport, importLine, removeImport, type Import } from './source/imports.js'
import { addRoute, callOf, removeRoute, type MapLine } from './source/map-routes.js'
import { addStep, removeStep, type MapStep } from './source/map-steps.js'
import { addMarkup, removeMarkup, type Markup } from './source/markup.js'
import { addRelation, removeRelation, type RelationEntry } from './source/relations.js'
import { Source } from './source/source.js'

interface Kinds {
  import: Import
  route: MapLine
  step: MapStep
  relation: RelationEntry
  markup: Markup
}

/** A change to a file that the app owns. It is plain data, so that it can be recorded and taken back later. */
export type Edit<Kind extends keyof Kinds = keyof Kinds> = {
  [K in Kind]: { kind: K; file: string } & Kinds[K]
}[Kind]

/** Both changes throw `CannotEdit` rather than guess. */
interface Editor<Change> {
  add(text: string, change: Change): string
  remove(text: string, change: Change, force: boolean): string
  /** What to write by hand instead. */
  show(change: Change): string
}

const EDITORS: { [K in keyof Kinds]: Editor<Kinds[K]> } = {
  import: codeEditor(addImport, removeImport, importLine),
  route: codeEditor(addRoute, removeRoute, (line) => {
    const levels = line.within.map(({ method, name }) => `${method}('${name}')`)
    return `this.${callOf(line)}${levels.length > 0 ? ` // inside ${levels.join(', then ')}` : ''}`
  }),
  step: codeEditor(addStep, removeStep, ({ name }) => `before: '${name}' // in the options of defineRoutes`),
  relation: codeEditor(
    addRelation,
    removeRelation,
    ({ name, code }) => `${name}: ${code} // in static relations`,
  ),
  markup: { add: addMarkup, remove: removeMarkup, show: ({ line }) => line },
}

export function editorOf<Kind extends keyof Kinds>(edit: Edit<Kind>): Editor<Kinds[Kind]> {
  return EDITORS[edit.kind]
}

/** The result is parsed again, so that an edit never leaves a file broken. */
function codeEditor<Change>(
  add: (source: Source, change: Change) => string,
  remove: (source: Source, change: Change, force: boolean) => string,
  show: (change: Change) => string,
): Editor<Change> {
  return {
    add: (text, change) => new Source(add(new Source(text), change)).text,
    remove: (text, change, force) => new Source(remove(new Source(text), change, force)).text,
    show,
  }
}
