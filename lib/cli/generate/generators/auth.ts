import type { Edit } from '../edits.js'
import { placeOf } from '../place.js'
import { combine, type Generator } from '../recipe.js'

const ROUTES = [
  { method: 'get', path: '/sign-up', file: 'account/new', isPage: true },
  { method: 'post', path: '/sign-up', file: 'account/create' },
  { method: 'get', path: '/sign-in', file: 'session/new', isPage: true },
  { method: 'post', path: '/sign-in', file: 'session/create' },
  { method: 'delete', path: '/sign-out', file: 'session/destroy' },
  { method: 'get', path: '/account', file: 'account/show', isGuarded: true },
  { method: 'patch', path: '/account', file: 'account/update', isGuarded: true },
]

const LAYOUT = 'app/views/layouts/application.hbs'

export const auth: Generator = {
  identify: () => '',

  plan(project) {
    const { api } = placeOf(project, [])
    const { mapFile } = project
    const edits = ROUTES.filter(({ isPage }) => !(api && isPage)).map(
      ({ method, path, file, isGuarded }): Edit => ({
        kind: 'route',
        file: mapFile,
        within: [],
        method,
        args: [path, file],
        options: isGuarded ? { before: "'requireUser'" } : {},
      }),
    )
    const note = `Anyone can now sign up at ${api ? 'POST ' : ''}/sign-up. To guard a route, a resource or a namespace, give it { before: 'requireUser' } in ${mapFile}.`
    const base = { files: project.render('auth/base', { api }), edits, notes: [note] }
    if (api) return base
    return combine(base, {
      files: project.render('auth/pages', {}),
      edits: [
        { kind: 'step', file: mapFile, name: 'loadUser' },
        { kind: 'markup', file: LAYOUT, line: '{{> account/menu}}', before: '</header>' },
      ],
    })
  },
}
