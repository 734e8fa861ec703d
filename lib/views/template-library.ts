import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { findFiles } from '../support/find-files.js'
import { createCompiler } from './compiler/compile.js'
import type { CompiledTemplate, Environment } from './compiler/template.js'
import type { Helper } from './helper.js'
import { missingLayout, missingView } from './view-errors.js'

const PARTIALS = 'partials/'
const LAYOUTS = 'layouts/'

/** The templates of a views folder, each compiled when first asked for and again only if its text changes. */
export class TemplateLibrary implements Environment {
  readonly helpers: ReadonlyMap<string, Helper>
  /** From name to file, as of the last `scan`. */
  files = new Map<string, string>()

  readonly #directory: string
  readonly #compile: ReturnType<typeof createCompiler>
  readonly #compiled = new Map<string, { text: string; template: CompiledTemplate }>()
  // What has been checked against the disk since the last scan.
  readonly #templates = new Map<string, CompiledTemplate>()
  readonly #partials = new Map<string, CompiledTemplate>()
  #partialNames: readonly string[] | undefined

  constructor(directory: string, helpers: (library: TemplateLibrary) => ReadonlyMap<string, Helper>) {
    this.#directory = directory
    this.helpers = helpers(this)
    this.#compile = createCompiler(this)
    this.scan()
  }

  /** Takes note of files that were edited, added or removed. */
  scan(): void {
    this.files = findFiles(this.#directory, ['hbs'])
    this.#templates.clear()
    this.#partials.clear()
    this.#partialNames = undefined
    for (const name of this.#compiled.keys()) if (!this.files.has(name)) this.#compiled.delete(name)
  }

  fileOf(name: string): string {
    return join(this.#directory, `${name}.hbs`)
  }

  find(name: string): CompiledTemplate | undefined {
    return this.#templates.get(name) ?? this.#load(name)
  }

  view(name: string): CompiledTemplate {
    const view = this.find(name)
    if (!view) throw missingView(name, this.fileOf(name), this.files.keys())
    return view
  }

  layout(name: string): CompiledTemplate {
    const layout = this.find(LAYOUTS + name)
    if (layout) return layout
    const known = [...this.files.keys()].filter((other) => other.startsWith(LAYOUTS))
    const names = known.map((other) => other.slice(LAYOUTS.length))
    throw missingLayout(name, this.fileOf(LAYOUTS + name), names)
  }

  findPartial(name: string): CompiledTemplate | undefined {
    let partial = this.#partials.get(name)
    if (partial) return partial
    partial = this.find(PARTIALS + name) ?? this.find(name)
    if (partial) this.#partials.set(name, partial)
    return partial
  }

  partialNames(): readonly string[] {
    return (this.#partialNames ??= [...this.files.keys()].flatMap((name) =>
      name.startsWith(PARTIALS) ? [name.slice(PARTIALS.length), name] : [name],
    ))
  }

  #load(name: string): CompiledTemplate | undefined {
    const file = this.files.get(name)
    if (file === undefined) return undefined
    const text = readFileSync(file, 'utf8')
    let entry = this.#compiled.get(name)
    if (entry?.text !== text)
      this.#compiled.set(name, (entry = { text, template: this.#compile({ file, text }) }))
    this.#templates.set(name, entry.template)
    return entry.template
  }
}
