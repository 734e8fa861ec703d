import { matchUrl, type UrlMatch } from '../../inspect/match-url.js'
import { routeRows, type RouteRow } from '../../inspect/route-rows.js'
import { applicationSubject } from '../../inspect/subject.js'
import { countOf, print, printAside, printJson, printTable, style, warn } from '../output.js'
import { loadForReading } from './load.js'

export interface RoutesOptions {
  json?: boolean
  grep?: string
  match?: { verb: string; url: string }
}

export async function showRoutes({ json, grep, match }: RoutesOptions): Promise<void> {
  const failures: unknown[] = []
  const subject = applicationSubject(await loadForReading((failure) => failures.push(failure)))
  if (failures.length > 0 || subject.endpoints.some(({ failure }) => failure))
    warn("Part of the app does not load, so some details are missing. Run 'waypost check'.")
  const rows = routeRows(subject)

  if (match) {
    const result = matchUrl(subject, match.verb, match.url)
    if (result.status !== 200) process.exitCode = 1
    return json ? printJson(result) : printMatch(result, rows)
  }
  const wanted = grep?.toLowerCase() ?? ''
  const chosen = rows.filter((row) => searchedTexts(row).some((text) => text?.toLowerCase().includes(wanted)))
  if (json) printJson(chosen)
  else if (chosen.length > 0) printRows(chosen)
  else printAside(grep ? `None of ${countOf(rows.length, 'route')} has '${grep}'.` : 'The map has no routes.')
}

function searchedTexts(row: RouteRow): (string | null)[] {
  return [row.id, row.name, row.model, answerOf(row), ...row.middleware, ...row.steps]
}

function printRows(rows: RouteRow[]): void {
  const lines = rows.map((row) => [
    style.green(row.method),
    row.path.replace(/[:*][^/]*/g, style.yellow),
    style.cyan(row.name ?? ''),
    row.kind === 'missing' ? style.red(answerOf(row)) : answerOf(row),
    [...row.middleware, ...row.steps].join(', '),
  ])
  printTable([['Verb', 'Path', 'Name', 'Answered by', 'Before'].map(style.bold), ...lines])
}

function answerOf({ kind, routeFile, view, model, action, redirect }: RouteRow): string {
  if (redirect) return `redirect ${redirect.status} to ${redirect.to}`
  if (kind === 'default') return ['default', action, model && `of ${model}`].filter(Boolean).join(' ')
  return routeFile ?? view ?? (kind === 'mount' ? 'mount' : 'nothing')
}

function printMatch(match: UrlMatch, rows: RouteRow[]): void {
  const { method, path, status, allowed } = match
  const rowOf = (id: string): RouteRow => rows.find((row) => row.id === id)!
  if (match.route) return printDetails(rowOf(match.route), match)
  if (match.problem) return print(match.problem)
  if (allowed.length === 0) print(`No route matches ${method} ${path}.`)
  else
    print(
      `${status === 405 ? `No route matches ${method} ${path}. ` : ''}The path answers ${allowed.join(', ')}.`,
    )
  if (match.nearest.length === 0) return
  print('\nThe nearest routes:\n')
  printRows(match.nearest.map(rowOf))
}

function printDetails(row: RouteRow, { params, format }: UrlMatch): void {
  const details = {
    Route: style.bold(row.id),
    Name: row.name,
    Params: Object.entries(params).map(([name, value]) => `${name} = ${JSON.stringify(value)}`),
    Format: format,
    Before: [...row.middleware, ...row.steps],
    'Answered by': answerOf(row),
    Hooks: row.hooks,
    View: row.kind === 'view' ? null : row.view,
    'Declared at': row.declaredAt && `${row.declaredAt.file}:${row.declaredAt.line}`,
  }
  const lines = Object.entries(details).map(([label, value]) => [style.dim(label), [value].flat().join(', ')])
  printTable(lines.filter(([, text]) => text))
}
