import type { RenderScope } from './render-scope.js'

/** The state of one page while it is rendered. */
export interface Rendering {
  readonly scope: RenderScope
  /** What `{{yield}}` prints. */
  page: string
  /** What `contentFor` has been given, by name. */
  blocks: Map<string, string> | undefined
}

// Rendering is synchronous, so no other request can run while this is set.
let current: Rendering | undefined

export function currentRendering(): Rendering {
  return current!
}

export function withRendering(scope: RenderScope, render: (rendering: Rendering) => string): string {
  const outer = current
  try {
    return render((current = { scope, page: '', blocks: undefined }))
  } finally {
    current = outer
  }
}
