import Handlebars from 'handlebars'
import type { Frame, HelperOptions } from '../helper.js'
import { currentRendering } from '../rendering.js'
import { missingHelper, missingPartial, placeError } from '../view-errors.js'
import { parseAndExpand } from './parse.js'
import { syntaxError } from './syntax-error.js'
import { type Program, walk } from './syntax.js'
import type { Environment, TemplateSource } from './template.js'

type StockOptions = HelperOptions & { loc?: hbs.AST.SourceLocation }

const MISSING_PARTIAL = /^The partial (.*) could not be found$/s

/** Runs templates on Handlebars' own runtime, with the same helpers, partials and errors as the rest. */
export class StockRuntime {
  readonly #handlebars = Handlebars.create()
  readonly #environment: Environment
  #partialNames: readonly string[] | undefined

  constructor(environment: Environment) {
    this.#environment = environment
    const helpers = [...Object.entries(this.#handlebars.helpers), ...environment.helpers]
    for (const [name, helper] of helpers) this.#register(name, helper)
    this.#register('helperMissing', (...args: StockOptions[]) => {
      if (args.length > 1 || Object.keys(args[0]!.hash).length > 0) {
        throw missingHelper(args.at(-1)!.name, environment.helpers.keys())
      }
    })
  }

  compile({ file, text }: TemplateSource): HandlebarsTemplateDelegate {
    const program = parseAndExpand(text, file)
    for (const node of walk(program)) if ('loc' in node && node.loc) node.loc.source = file
    let template: HandlebarsTemplateDelegate
    try {
      // `compile` would put off the work, and its errors, until the first render.
      // Indenting a partial's output would change the text of every <textarea> and <pre> in it.
      const code = this.#handlebars.precompile(program, { preventIndent: true })
      template = this.#handlebars.template(new Function(`return ${code}`)())
    } catch (cause) {
      throw syntaxError(cause, { file, text })
    }
    return (context, options) => {
      try {
        return template(context, options)
      } catch (reason) {
        throw this.#explain(reason, file, program)
      }
    }
  }

  render(template: HandlebarsTemplateDelegate, context: unknown, data: Frame): string {
    this.#updatePartials()
    return template(context, { data, allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: false })
  }

  #updatePartials(): void {
    const environment = this.#environment
    if (this.#partialNames === environment.partialNames()) return
    this.#partialNames = environment.partialNames()
    const partials: Record<string, HandlebarsTemplateDelegate> = Object.create(null)
    for (const name of this.#partialNames) {
      partials[name] = (context, options) => environment.findPartial(name)!.stock(context, options)
    }
    Object.assign(this.#handlebars, { partials })
  }

  #register(name: string, helper: (...args: never[]) => unknown): void {
    this.#handlebars.registerHelper(name, function (this: unknown, ...args: unknown[]) {
      const options = args.at(-1) as StockOptions
      options.scope = currentRendering().scope
      try {
        return Reflect.apply(helper, this, args)
      } catch (reason) {
        // A partial missing inside the helper's block is explained by the template, which knows its line.
        if (!options.loc || missingPartialName(reason) !== undefined) throw reason
        throw placeError(reason, { file: options.loc.source, line: options.loc.start.line })
      }
    })
  }

  #explain(reason: unknown, file: string, program: Program): Error {
    const name = missingPartialName(reason)
    if (name === undefined) return placeError(reason, { file })
    const calls = [...walk(program)].filter((node) => 'name' in node)
    const call =
      calls.find((node) => 'original' in node.name && String(node.name.original) === name) ??
      calls.find((node) => node.name.type === 'SubExpression')
    const error = missingPartial(name, this.#environment.partialNames())
    return placeError(error, { file, line: call?.loc.start.line })
  }
}

function missingPartialName(reason: unknown): string | undefined {
  return reason instanceof Handlebars.Exception ? MISSING_PARTIAL.exec(reason.message)?.[1] : undefined
}
