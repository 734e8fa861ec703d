import type { Frame, Helper } from '../helper.js'

export type Template = (context: unknown, data: Frame) => string

export interface TemplateSource {
  file: string
  text: string
}

/** What a compiled template calls on. */
export interface Environment {
  helpers: ReadonlyMap<string, Helper>
  /** The same array until the files change. */
  partialNames(): readonly string[]
  findPartial(name: string): CompiledTemplate | undefined
}

export interface CompiledTemplate {
  render: Template
  /** The same template for Handlebars' runtime, which passes inline partials down to the partials it calls. */
  stock: HandlebarsTemplateDelegate
}
