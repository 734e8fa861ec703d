import { routesFile, serve } from './app.js'

/** Serves a class defined in a test at GET, POST and DELETE `/items/:id`, as the Route file `item`. */
export function serveRoute(Class, { route = {}, files = {}, ...options } = {}) {
  globalThis.underTest = { Class, route }
  const map = ['get', 'post', 'delete'].map((verb) => `this.${verb}('/items/:id', 'item', underTest.route)`)
  return serve(
    {
      'app/routes.js': routesFile(map.join('\n')),
      'app/routes/item.js': 'export default underTest.Class',
      ...files,
    },
    options,
  )
}
