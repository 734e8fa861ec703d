import type { Command } from 'commander'
import { addCommand, oneOf, type CommandHelp } from '../command.js'
import type { GeneratorName } from '../generate/generators/index.js'
import type { Order } from '../generate/recipe.js'

interface GeneratorCommand extends CommandHelp {
  /** What it writes, after "write" or "remove". Its examples follow the generator's name. */
  summary: string
  name?: string
  hasFields?: boolean
}

const FIELDS =
  'A field is name:type, then any of :optional, :unique and :index. The types are string (the default), text, integer, number, boolean, date, datetime, email, url, list, json, enum=a,b and references (or references=model).'

const COMMANDS: Record<GeneratorName, GeneratorCommand> = {
  scaffold: {
    summary: 'a model, its views, its test and its line in the map',
    details: 'With no fields, it uses the model that is there.',
    name: 'post, posts/comment (nested) or admin/post (in a namespace)',
    hasFields: true,
    examples: ['post title:string body:text published:boolean', 'posts/comment body:text', 'admin/post'],
  },
  resource: {
    summary: 'a model, its JSON routes and their test',
    name: 'post, posts/comment (nested) or api/post (in a namespace)',
    hasFields: true,
    examples: ['tag name:string:unique'],
  },
  model: {
    summary: 'a model and its test',
    name: 'post, blog_post or BlogPost',
    hasFields: true,
    examples: ['post title status:enum=draft,published author:references=user'],
  },
  route: {
    summary: 'a Route, its view, its test and its line in the map',
    name: "the Route's file, such as pages/about",
    examples: ['pages/about --path /about', 'posts/publish --method post'],
  },
  step: { summary: 'a step', name: 'such as require-admin', examples: ['require-admin'] },
  migration: { summary: 'an empty migration', name: 'such as rename-body', examples: ['rename-body'] },
  auth: { summary: 'sign-up, sign-in, sign-out, password change and a requireUser step', examples: [''] },
}

export function declareGenerate(program: Command): void {
  const generate = addCommand(program, 'generate', {
    summary: 'write a scaffold, a model, a route, sign-in and more',
    details: "Templates in the app's own templates/ folder win over Waypost's.",
    examples: ['generate scaffold post title:string body:text', 'generate auth --dry-run'],
  }).alias('g')
  declareGenerators(generate, { verb: 'write', force: 'overwrite files that differ' }, async (kind, order) =>
    (await import('../generate/generate.js')).generate(kind, order),
  )
}

/** A subcommand for each generator. `generate` and `destroy` take the same arguments. */
export function declareGenerators(
  parent: Command,
  { verb, force }: { verb: string; force: string },
  run: (kind: GeneratorName, order: Order) => Promise<void>,
): void {
  for (const [kind, { summary, details, name, hasFields, examples }] of Object.entries(COMMANDS)) {
    const command = addCommand(parent, kind, {
      summary: `${verb} ${summary}`,
      details: verb === 'write' ? [details, hasFields && FIELDS].filter(Boolean).join(' ') : undefined,
      examples: examples.map((line) => `${parent.name()} ${kind} ${line}`.trim()) as [string],
    })
    if (name) command.argument('<name>', name)
    if (hasFields) command.argument('[fields...]', 'such as title:string')
    if (kind === 'route') {
      command
        .option('-m, --method <verb>', 'get (the default), post, put, patch or delete', (text) =>
          oneOf('get', 'post', 'put', 'patch', 'delete')(text.toLowerCase()),
        )
        .option('-p, --path <path>', 'the URL, if it is not the name')
        .option(
          '--on <where>',
          'in a resource: member (the default) or collection',
          oneOf('member', 'collection'),
        )
    }
    command
      .option('-f, --force', force)
      .option('--dry-run', 'show the plan, and change nothing')
      .action(() => {
        const [name = '', fields = []] = command.processedArgs as [string?, string[]?]
        return run(kind as GeneratorName, { ...command.opts(), name, fields })
      })
  }
}
