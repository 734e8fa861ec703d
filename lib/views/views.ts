import { channel } from 'node:diagnostics_channel'
import { resolve } from 'node:path'
import { WaypostError, type OnFailure } from '../support/errors.js'
import { describeUnawaited } from '../support/unawaited.js'
import { loadAppHelpers } from './app-helpers.js'
import { Assets } from './assets.js'
import { checkViews } from './check-views.js'
import { SCOPE_VARIABLE } from './compiler/parse.js'
import type { Helper } from './helper.js'
import { builtInHelpers } from './helpers/built-in.js'
import type { RenderScope } from './render-scope.js'
import { withRendering } from './rendering.js'
import { TemplateLibrary } from './template-library.js'

export interface ViewsOptions {
  /** The folder that holds `views/`, `helpers/` and `public/`. */
  appDirectory: string
  /** Read and compile everything once, at the start. */
  cache: boolean
  /** More built-in helpers. The application's own win over them. */
  helpers?: Record<string, Helper>
  /** Gets each helper that does not load. By default the first one throws. */
  onFailure?: OnFailure
}

export interface RenderOptions {
  /** A name under `views/layouts/`, or false for none. By default `application`, if there is one. */
  layout?: string | false
  scope: RenderScope
}

/** What the `waypost:render` diagnostics channel carries. Times are milliseconds of `performance.now()`. */
export interface RenderEvent {
  view: string
  start: number
  duration: number
}

export interface Views {
  readonly assets: Assets
  has(name: string): boolean
  /** Every view, layout and partial, from name to file. */
  files(): ReadonlyMap<string, string>
  /** Where a view is, or would be. */
  fileOf(name: string): string
  render(name: string, data: unknown, options: RenderOptions): string
  /** Every syntax error, and every mention of a partial, layout, helper, asset or route that does not exist. */
  check(routeNames: Iterable<string>): WaypostError[]
}

export const renderChannel = channel('waypost:render')

export async function createViews({
  appDirectory,
  cache,
  helpers = {},
  onFailure,
}: ViewsOptions): Promise<Views> {
  const assets = new Assets(resolve(appDirectory, 'public'), { cache })
  const appHelpers = await loadAppHelpers(resolve(appDirectory, 'helpers'), onFailure)
  const library = new TemplateLibrary(
    resolve(appDirectory, 'views'),
    (library) => new Map(Object.entries({ ...builtInHelpers(library, assets), ...helpers, ...appHelpers })),
  )
  if (cache) for (const name of library.files.keys()) library.find(name)

  function current(): TemplateLibrary {
    if (!cache) library.scan()
    return library
  }

  function renderPage(name: string, context: unknown, { layout, scope }: RenderOptions): string {
    const view = current().view(name)
    if (!cache) refusePromises(context, library.fileOf(name))
    const wrapper =
      layout === undefined ? library.find('layouts/application') : layout && library.layout(layout)
    return withRendering(scope, (rendering) => {
      const data = { root: context, [SCOPE_VARIABLE]: scope }
      // The page goes first, so that its blocks are filled by the time the layout asks for them.
      rendering.page = view.render(context, data)
      return wrapper ? wrapper.render(context, data) : rendering.page
    })
  }

  return {
    assets,
    has: (name) => current().files.has(name),
    files: () => current().files,
    fileOf: (name) => library.fileOf(name),
    check: (routeNames) => checkViews(current(), assets, new Set(routeNames)),
    render(name, data, options) {
      if (!renderChannel.hasSubscribers) return renderPage(name, data, options)
      const start = performance.now()
      try {
        return renderPage(name, data, options)
      } finally {
        renderChannel.publish({
          view: name,
          start,
          duration: performance.now() - start,
        } satisfies RenderEvent)
      }
    },
  }
}

function refusePromises(data: unknown, file: string): void {
  const detail = describeUnawaited(data)
  if (detail) throw new WaypostError('VIEW_DATA_NOT_AWAITED', detail, { place: { file } })
}
