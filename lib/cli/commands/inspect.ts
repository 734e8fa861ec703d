import { InvalidArgumentError, Option, type Command } from 'commander'
import { addCommand } from '../command.js'
import type { OpenApiCommandOptions } from '../inspect/openapi.js'
import type { RoutesOptions } from '../inspect/routes.js'

export function declareRoutes(program: Command): void {
  addCommand(program, 'routes', {
    summary: 'list the routes, or find the one that answers a URL',
    examples: ['routes --grep post', "routes --match 'GET /posts/1'"],
  })
    .option('--json', 'print JSON')
    .option('-g, --grep <text>', 'list only the routes that have this text in some column')
    .addOption(
      new Option('-m, --match <request>', 'show the route for a verb and a path; exit 1 if there is none')
        .argParser(verbAndUrl)
        .conflicts('grep'),
    )
    .action(async (options: RoutesOptions) => (await import('../inspect/routes.js')).showRoutes(options))
}

export function declareCheck(program: Command): void {
  addCommand(program, 'check', {
    summary: 'find broken routes, broken views and unused files',
    details: 'It exits with 1 if there is an error, and also writes the route types.',
    examples: ['check'],
  }).action(async () => (await import('../inspect/check.js')).runCheck())
}

export function declareTypes(program: Command): void {
  addCommand(program, 'types', {
    summary: 'write the types of route names and params',
    details: "They go to .waypost/types.d.ts. 'dev' and 'check' write them too.",
    examples: ['types'],
  }).action(async () => (await import('../inspect/types.js')).runTypes())
}

export function declareOpenApi(program: Command): void {
  addCommand(program, 'openapi', {
    summary: 'print an OpenAPI 3.1 document of the JSON routes',
    examples: ['openapi > openapi.json', 'openapi --server https://api.example.com'],
  })
    .option('--server <url>', 'where the app is served')
    .action(async (options: OpenApiCommandOptions) =>
      (await import('../inspect/openapi.js')).printOpenApi(options),
    )
}

function verbAndUrl(text: string): RoutesOptions['match'] {
  const [, verb = 'GET', url] = /^(?:([a-z]+)\s+)?((?:\/|https?:\/\/).*)$/is.exec(text.trim()) ?? []
  if (!url) throw new InvalidArgumentError("Give a verb and a path in quotes, as in 'GET /posts/1'.")
  return { verb, url }
}
