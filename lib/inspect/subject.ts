import { join, relative, sep } from 'node:path'
import type { Application as ExpressApp } from 'express'
import { findHostView, hostViewFile } from '../http/express-host.js'
import type { Endpoint } from '../route/endpoints.js'
import { LOADED, type LoadedMap } from '../route/loaded-map.js'
import { Matcher } from '../routing/matcher.js'
import { WaypostError } from '../support/errors.js'
import type { Views } from '../views/views.js'

/** A loaded map and its surroundings, as every tool here reads them. */
export interface Subject extends LoadedMap {
  /** The folder that reported paths are relative to. */
  root: string
  readonly matcher: Matcher
  /** The file of a view, if there is one. */
  findView(name: string): string | undefined
  /** Where a view would go. */
  viewFile(name: string): string
  /** Absent under `map()`, where the views are the host's. */
  views?: Views
}

/** The parts of an application that the tools need. */
export interface LoadedApplication {
  settings: { root: string }
  directory: string
  endpoints: readonly Endpoint[]
  views: Views
}

interface Inspectable {
  [LOADED]?(): LoadedApplication | Promise<LoadedMap>
}

export function applicationSubject({ settings, directory, endpoints, views }: LoadedApplication): Subject {
  const files = views.files()
  return withMatcher(false, {
    root: settings.root,
    routesPath: join(directory, 'routes'),
    endpoints,
    views,
    findView: (name) => files.get(name),
    viewFile: (name) => views.fileOf(name),
  })
}

/** Takes an app from `createApp`, or a router from `map()` with the Express app whose views it renders. */
export async function subjectOf(target: unknown, host: ExpressApp): Promise<Subject> {
  const loaded = await (target as Inspectable | undefined)?.[LOADED]?.()
  if (!loaded)
    throw new WaypostError('INSPECT_BAD_TARGET', 'Give the router from map(), or the app from createApp().')
  if ('views' in loaded) return applicationSubject(loaded)
  return withMatcher(true, {
    ...loaded,
    root: process.cwd(),
    findView: (name) => findHostView(host, name),
    viewFile: (name) => hostViewFile(host, name),
  })
}

/** A file as reports name it: from the root, and with `/` on every system. */
export function shownPath(root: string, file: string): string {
  return relative(root, file).split(sep).join('/')
}

function withMatcher(ignoreCase: boolean, parts: Omit<Subject, 'matcher'>): Subject {
  const records = parts.endpoints.map(({ record }) => record)
  let matcher: Matcher | undefined
  return {
    ...parts,
    get matcher() {
      return (matcher ??= new Matcher(records, { ignoreCase }))
    },
  }
}
