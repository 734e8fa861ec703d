import { type Helper, type HelperArguments, takeOptions } from '../helper.js'
import { escapeHtml, SafeHtml } from '../html.js'
import { currentRendering } from '../rendering.js'
import type { TemplateLibrary } from '../template-library.js'
import { badArgument } from '../view-errors.js'

export function layoutHelpers(library: TemplateLibrary): Record<string, Helper> {
  function insideLayout(this: unknown, ...args: HelperArguments): string {
    const { fn, data } = takeOptions(args)
    const [name] = args
    if (typeof name !== 'string' || !fn) {
      throw badArgument('insideLayout takes a name and a block: {{#insideLayout "application"}}.')
    }
    const layout = library.layout(name)
    currentRendering().page = fn(this)
    return layout.render(this, data)
  }
  return { yield: yieldContent, contentFor, hasContent, insideLayout }
}

function yieldContent(this: unknown, ...args: HelperArguments): SafeHtml {
  const { fn } = takeOptions(args)
  const { page, blocks } = currentRendering()
  if (args.length === 0) return new SafeHtml(page)
  const name = blockName('yield', args[0])
  return new SafeHtml(hasContent(name) ? blocks!.get(name)! : (fn?.(this) ?? ''))
}

function contentFor(this: unknown, ...args: HelperArguments): string {
  const { fn } = takeOptions(args)
  const name = blockName('contentFor', args[0])
  if (args.length !== (fn ? 1 : 2)) {
    throw badArgument('contentFor takes a name, then a value or a block: {{contentFor "title" post.title}}.')
  }
  const content = fn ? fn(this) : escapeHtml(args[1])
  const blocks = (currentRendering().blocks ??= new Map<string, string>())
  blocks.set(name, (blocks.get(name) ?? '') + content)
  return ''
}

function hasContent(name: unknown): boolean {
  return /\S/.test(currentRendering().blocks?.get(blockName('hasContent', name)) ?? '')
}

function blockName(helper: string, name: unknown): string {
  if (typeof name === 'string') return name
  throw badArgument(`${helper} needs the name of a block, in quotes: ${helper} "title".`)
}
