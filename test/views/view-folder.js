import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { createViews } from '../../dist/views/views.js'

/** Gives a suite app folders that are removed after each test. */
export function useAppFolders() {
  const roots = []
  afterEach(() => roots.splice(0).forEach((root) => rmSync(root, { recursive: true, force: true })))

  function folder(files = {}) {
    const root = realpathSync(mkdtempSync(join(tmpdir(), 'waypost-views-')))
    roots.push(root)
    const path = (name) => join(root, 'app', name)
    const write = (name, text) => {
      mkdirSync(dirname(path(name)), { recursive: true })
      writeFileSync(path(name), text)
    }
    for (const [name, text] of Object.entries(files)) write(name, text)
    return { root, path, write, remove: (name) => rmSync(path(name)) }
  }

  async function open(files, options = {}) {
    const app = folder(files)
    const views = await createViews({ appDirectory: app.path(''), cache: true, ...options })
    const render = (name, data, { layout, ...scope } = {}) =>
      views.render(name, data, { layout, scope: scopeOf(scope) })
    return { ...app, views, render }
  }

  async function print(template, data, scope) {
    return (await open({ 'views/page.hbs': template })).render('page', data, scope)
  }

  return { folder, open, print }
}

export function scopeOf(values = {}) {
  return { baseUrl: '', url: '/', locals: {}, flash: {}, pathTo: (name) => `/${name}`, ...values }
}

/** What a function throws or rejects with. */
export async function failureOf(action) {
  try {
    await action()
  } catch (error) {
    return error
  }
  throw new Error('Expected a failure')
}

/** Put in front of a template, this has it run by Handlebars' own runtime. */
export const RUNTIMES = { generated: '', stock: '{{#*inline "unused"}}{{/inline}}' }
