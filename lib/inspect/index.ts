export type { ViewerOptions } from './viewer/options.js'
export { viewer, type Viewer } from './viewer/viewer.js'
