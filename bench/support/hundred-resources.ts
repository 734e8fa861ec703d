/** Names of one length, so that every route's response has the same size. */
export const RESOURCES = Array.from({ length: 100 }, (_, index) => `things${String(index).padStart(2, '0')}`)

const ACTIONS = [
  ['get', ''],
  ['get', '/new'],
  ['post', ''],
  ['get', '/:id'],
  ['get', '/:id/edit'],
  ['put', '/:id'],
  ['patch', '/:id'],
  ['delete', '/:id'],
] as const

/** The routes that `resource(name)` makes, for the peers to declare. */
export const ROUTES = RESOURCES.flatMap((name) =>
  ACTIONS.map(([verb, path]) => ({ verb, name, path: `/${name}${path}` })),
)

export function thing(resource: string, id: string | undefined): object {
  return { resource, id, title: 'A thing', done: false }
}
