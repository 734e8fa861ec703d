import { generate } from './generate.js'
import { parseAndExpand } from './parse.js'
import { createRuntime } from './runtime.js'
import { StockRuntime } from './stock-runtime.js'
import type { CompiledTemplate, Environment, Template, TemplateSource } from './template.js'

/** Compiles templates to straight-line JavaScript where it can, and for Handlebars' runtime where not. */
export function createCompiler(environment: Environment): (source: TemplateSource) => CompiledTemplate {
  const stockRuntime = new StockRuntime(environment)
  return (source) => {
    const code = generate(parseAndExpand(source.text, source.file), environment.helpers)
    if (code === undefined) {
      const stock = stockRuntime.compile(source)
      return { render: (context, data) => stockRuntime.render(stock, context, data), stock }
    }
    let stock: HandlebarsTemplateDelegate | undefined
    return {
      render: new Function('runtime', code)(createRuntime(source.file, environment)) as Template,
      stock: (context, options) => (stock ??= stockRuntime.compile(source))(context, options),
    }
  }
}
