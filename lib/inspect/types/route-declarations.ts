import { recordFields } from '../../routing/links.js'
import type { RouteRecord } from '../../routing/route-record.js'

/** The text of a declaration file that fills in `NamedRoutes`. */
export function routeDeclarations(records: readonly RouteRecord[]): string {
  const paths = new Map<string, Set<string>>()
  for (const record of records) {
    if (record.name !== undefined)
      paths.set(record.name, new Set(paths.get(record.name)).add(pathType(record)))
  }
  return [
    '// Written by `waypost types` from app/routes.ts. Edits are lost.',
    "import 'waypost'",
    '',
    "declare module 'waypost' {",
    '  interface NamedRoutes {',
    ...[...paths].map(([name, types]) => `    ${JSON.stringify(name)}: ${[...types].join(' | ')}`),
    '  }',
    '}',
    '',
  ].join('\n')
}

function pathType(record: RouteRecord): string {
  const [params, fields] = [record.params, recordFields(record)].map(union)
  return fields === params ? `{ params: ${params} }` : `{ params: ${params}; fields: ${fields} }`
}

function union(names: readonly string[]): string {
  return names.map((name) => JSON.stringify(name)).join(' | ') || 'never'
}
