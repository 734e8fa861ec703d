import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { createViews } from '../../dist/views/views.js'
import { project, writeFiles } from '../support/app.js'

/** A temporary `app/` folder with these files. */
export function appFolder(files) {
  const directory = join(project({}), 'app')
  const path = (name) => join(directory, name)
  writeFiles(directory, files)
  return {
    path,
    write: (name, text) => writeFiles(directory, { [name]: text }),
    remove: (name) => rmSync(path(name)),
  }
}

/** The views of such a folder, without a server. They are cached unless `options` says otherwise. */
export async function open(files, options = {}) {
  const app = appFolder(files)
  const views = await createViews({ appDirectory: app.path(''), cache: true, ...options })
  const render = (name, data, { layout, ...scope } = {}) =>
    views.render(name, data, { layout, scope: scopeOf(scope) })
  return { ...app, views, render }
}

export async function print(template, data, scope) {
  return (await open({ 'views/page.hbs': template })).render('page', data, scope)
}

export function scopeOf(values = {}) {
  return { baseUrl: '', url: '/', locals: {}, flash: {}, pathTo: (name) => `/${name}`, ...values }
}

/** What to put in front of a template to have it run by each runtime. */
export const RUNTIMES = { generated: '', stock: '{{#*inline "unused"}}{{/inline}}' }
