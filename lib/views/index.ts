export type { Helper, HelperOptions } from './helper.js'
export { attributes, html, type SafeHtml } from './html.js'
export type { RenderScope } from './render-scope.js'
export type { RenderEvent } from './views.js'
