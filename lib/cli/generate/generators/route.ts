import { posix } from 'node:path'
import { STANDARD_ROUTES } from '../../../routing/resource-routes.js'
import type { ActionRecord } from '../../../routing/route-record.js'
import { drawRoutes } from '../../../routing/scope.js'
import { messageOf, WaypostError } from '../../../support/errors.js'
import { humanize, pascalCase } from '../../../support/inflector.js'
import { Fixture } from '../fixture.js'
import { locate, type Location } from '../location.js'
import { importFor } from '../models/shape.js'
import { pathName, splitName } from '../names.js'
import { placeOf } from '../place.js'
import type { Project } from '../project.js'
import { combine, type Generator, type Order, type Recipe } from '../recipe.js'
import { isReservedClass } from '../reserved.js'
import { importLine } from '../source/imports.js'

export const route: Generator = {
  identify: pathName,

  async plan(project, order) {
    const { folders, word } = splitName(order.name)
    const place = placeOf(project, folders)
    const location = await locate(project, place)
    const own = [...place.rest, word].join('/')
    const file = [...location.folders, own].join('/')
    const inResource = location.scopes.at(-1)?.method === 'resource'
    if (order.on && !inResource)
      throw badRoute(`--on is for a route of a resource, as in posts/publish, and '${file}' is in none.`)

    const standard = inResource ? STANDARD_ROUTES.find(([action]) => action === own) : undefined
    const hasFlags = Boolean(order.method ?? order.path ?? order.on)
    const mapped =
      standard || hasFlags || order.undoing
        ? undefined
        : (await project.routes()).find((one) => one.file === file)
    if (mapped) return planMappedRoute(project, location, mapped as ActionRecord)
    if (!standard)
      return planNewRoute(project, order, location, {
        file,
        own,
        on: inResource ? (order.on ?? 'member') : undefined,
      })
    if (hasFlags)
      throw badRoute(
        `'${own}' is a standard action, whose verb and path come from its resource. Leave out the flags.`,
      )
    const data = classData(location, file, `${pascalCase(own)}Route`)
    const hasPage =
      !data.model && standard[1] === 'get' && !location.api && !project.has(`app/views/${file}.hbs`)
    return combine({
      files: project.render('route/class', { ...data, isStandard: true, method: standard[1], hasPage }),
    })
  },
}

interface Names {
  /** `admin/posts/publish` */
  file: string
  /** The part of that below the scopes of the map. */
  own: string
  on: Order['on']
}

function planNewRoute(project: Project, order: Order, location: Location, { file, own, on }: Names): Recipe {
  const { method = 'get' } = order
  const path = checkedPath(order.path ?? `/${own}`)
  const data = classData(location, file, on === 'member' ? 'ResourceRoute' : 'Route')
  const hasPage = method === 'get' && !location.api

  // A route on the whole list has no id in its path.
  const last = location.scopes.at(-1)!
  const scopes =
    on === 'collection'
      ? location.scopes.with(-1, { ...last, model: undefined, key: undefined })
      : location.scopes
  const fixture = new Fixture(posix.dirname(`test/routes/${file}`), { ...location, scopes })
  const url = fixture.url(path.replace(/[:*]\w*/g, '1'))
  return combine(
    {
      files: project.render('route/class', { ...data, isStandard: false, method, hasPage }),
      edits: [
        {
          kind: 'route',
          file: project.mapFile,
          within: location.within,
          method: on ? `${on}.${method}` : method,
          args: path === `/${own}` ? [path] : [path, own],
        },
      ],
    },
    { files: project.render('route/test', { ...data, method, hasPage, fixture, url }), notes: fixture.notes },
  )
}

/** The files of a route that the map has already. A view that is there stays. */
function planMappedRoute(project: Project, location: Location, record: ActionRecord): Recipe {
  const { file, owner, params, formats, path } = record
  const method = record.method.toLowerCase()
  const data = {
    ...classData(location, file, owner && params.includes(owner.param) ? 'ResourceRoute' : 'Route'),
    method,
  }
  const hasPage =
    method === 'get' && formats.includes('html') && !location.api && !project.has(`app/views/${file}.hbs`)
  return combine({
    files: project.render('route/class', { ...data, isStandard: false, hasPage }),
    notes: [`The map has this route already: ${record.method} ${path}.`],
  })
}

/** `base` is the class to extend if the route is in a resource that has a model. */
function classData(location: Location, file: string, base: string) {
  const parent = base !== 'Route' && location.scopes.at(-1)?.model ? location.parents.at(-1)! : undefined
  const name = pascalCase(file)
  return {
    file,
    className: isReservedClass(name) ? `${name}Page` : name,
    title: humanize(posix.basename(file)),
    base: parent ? base : 'Route',
    model: parent && {
      className: parent.model.names.className,
      key: parent.viewKey,
      import: importLine(importFor(parent.model, posix.dirname(`app/routes/${file}`))),
    },
  }
}

function checkedPath(given: string): string {
  const path = given.startsWith('/') ? given : `/${given}`
  if (!/^[\p{L}\d/:*_.~@-]+$/u.test(path) || path.split('/').some((part) => /^\.+$/.test(part)))
    throw badRoute(`${JSON.stringify(given)} cannot be a path. Write one such as /reports/:year.`)
  try {
    drawRoutes((map) => map.get(path, 'route'))
  } catch (error) {
    throw badRoute(messageOf(error))
  }
  return path
}

function badRoute(detail: string): WaypostError {
  return new WaypostError('GENERATE_BAD_ROUTE', detail)
}
