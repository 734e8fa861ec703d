import { readdirSync, readFileSync } from 'node:fs'
import { BASE_STYLE } from './styles/base.js'
import { DASHBOARD_STYLE } from './styles/dashboard.js'
import { REQUESTS_STYLE } from './styles/requests.js'
import { ROUTES_STYLE } from './styles/routes.js'

export interface Content {
  type: string
  body: string
}

const SCRIPTS = new URL('./browser/', import.meta.url)

let assets: Map<string, Content> | undefined

/** The stylesheet, or a module of `browser/` as the build left it. */
export function findAsset(path: string): Content | undefined {
  assets ??= new Map([
    [
      '/assets/viewer.css',
      { type: 'text/css', body: BASE_STYLE + DASHBOARD_STYLE + ROUTES_STYLE + REQUESTS_STYLE },
    ],
    ...readdirSync(SCRIPTS)
      .filter((name) => name.endsWith('.js'))
      .map((name): [string, Content] => [
        `/assets/${name}`,
        { type: 'text/javascript', body: readFileSync(new URL(name, SCRIPTS), 'utf8') },
      ]),
  ])
  return assets.get(path)
}
