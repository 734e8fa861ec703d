import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { start, type REPLEval } from 'node:repl'
import { text } from 'node:stream/consumers'
import { inspect, promisify } from 'node:util'
import { describeResource } from '../../model/resource/description.js'
import type { AnyResource } from '../../model/resource/resource-class.js'
import type { Settings } from '../../server/config.js'
import { WaypostError } from '../../support/errors.js'
import { pascalCase, singularize } from '../../support/inflector.js'
import { isThenable } from '../../support/thenable.js'
import { Project } from '../db/project.js'
import { hasColor, print, style } from '../output.js'
import { evaluate } from './evaluate.js'

export async function openConsole({ eval: given }: { eval?: string }): Promise<void> {
  const project = await Project.find()
  const script = given ?? (process.stdin.isTTY ? undefined : await text(process.stdin))
  await project.withModels(async (db, models) => {
    const names = { ...Object.fromEntries(models.map((model) => [nameOf(model), model])), db }
    Object.assign(globalThis, names)
    if (script === undefined) return prompt(project.settings, Object.keys(names))
    const result = await evaluate(script).catch((cause: unknown) => {
      throw cause instanceof WaypostError
        ? cause
        : new WaypostError('CLI_SCRIPT_FAILED', String(cause), { cause })
    })
    if (result !== undefined) print(typeof result === 'string' ? result : show(result))
  })
}

async function prompt({ root, environment, production }: Settings, names: string[]): Promise<void> {
  print(`Loaded ${names.map(style.cyan).join(', ')}. Queries run without 'await'. Ctrl-D leaves.`)
  const server = start({
    prompt: `${(production ? style.red : style.dim)(environment)}> `,
    // In a context of its own, its objects and arrays would be another realm's.
    useGlobal: true,
    useColors: hasColor(process.stdout),
    writer: (value) => (value instanceof Error ? String(value) : show(value)),
  })
  Object.assign(server, { eval: awaiting(server.eval) })
  const closed = once(server, 'exit')
  mkdirSync(join(root, '.waypost'), { recursive: true })
  await promisify(server.setupHistory.bind(server))(join(root, '.waypost/console-history'))
  await closed
}

function awaiting(evaluateLine: REPLEval): REPLEval {
  return function (code, context, file, done) {
    evaluateLine.call(this, code, context, file, (error, result: unknown) => {
      // Completion evaluates too, but a line that was entered ends with its newline.
      if (error || !code.endsWith('\n') || !isThenable(result)) return done(error, result)
      Promise.resolve(result).then(
        (value) => done(null, value),
        (reason: Error) => done(reason, undefined),
      )
    })
  }
}

function show(value: unknown): string {
  return inspect(value, { depth: 4, colors: hasColor(process.stdout) })
}

/** A class with no name of its own is called after its collection. */
function nameOf(model: AnyResource): string {
  const isNamed = /^[A-Z]/.test(model.name) && model.name !== 'Resource'
  return isNamed ? model.name : pascalCase(singularize(describeResource(model).name))
}
