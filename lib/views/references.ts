import { readFileSync } from 'node:fs'
import type { Place } from '../support/errors.js'
import { parse } from './compiler/parse.js'
import { PARTIAL_BLOCK } from './compiler/runtime.js'
import {
  type Call,
  type Expression,
  hasArguments,
  simpleName,
  type SyntaxNode,
  walk,
} from './compiler/syntax.js'

/** Something that a view names outright, and that has to exist for it to render. */
export interface ViewReference {
  kind: 'partial' | 'layout' | 'helper' | 'route' | 'asset'
  name: string
  place: Place
}

/** The helpers whose first argument names something. */
const NAMING_HELPERS = new Map<string, ViewReference['kind']>([
  ['pathTo', 'route'],
  ['assetPath', 'asset'],
  ['insideLayout', 'layout'],
])

/** What a view refers to, in order. Names worked out while rendering are not among them. */
export function viewReferences(file: string): ViewReference[] {
  const nodes = nodesOf(file)
  const inline = new Set(inlinePartials(nodes))
  return nodes.flatMap((node) => {
    const found: [ViewReference['kind'], string][] = []
    if (node.type === 'PartialStatement' && node.name.type !== 'SubExpression') {
      const name = String(node.name.original)
      if (name !== PARTIAL_BLOCK && !inline.has(name)) found.push(['partial', name])
    } else if (isCall(node) && hasArguments(node)) {
      const helper = simpleName(node.path)
      if (helper === undefined) return []
      found.push(['helper', helper])
      const [kind, first] = [NAMING_HELPERS.get(helper), node.params[0]]
      if (kind && first?.type === 'StringLiteral') found.push([kind, first.value as string])
    } else return []
    return found.map(([kind, name]) => ({ kind, name, place: { file, line: node.loc.start.line } }))
  })
}

/** A template that a view takes in. Unless it `isWhole`, `name` is only the known start of a computed name. */
export interface Inclusion {
  kind: 'partial' | 'layout'
  name: string
  isWhole: boolean
}

/** Every partial and layout that a view may take in, whether or not it has to exist. */
export function viewInclusions(file: string): Inclusion[] {
  return nodesOf(file).flatMap((node): Inclusion[] => {
    if (node.type === 'PartialStatement' || node.type === 'PartialBlockStatement') {
      const { name } = node
      if (name.type === 'SubExpression') return [{ kind: 'partial', ...knownText(name) }]
      return [{ kind: 'partial', name: String(name.original), isWhole: true }]
    }
    const wraps = isCall(node) && simpleName(node.path) === 'insideLayout'
    return wraps ? [{ kind: 'layout', ...knownText(node.params[0]) }] : []
  })
}

function knownText(value: Expression | undefined): Omit<Inclusion, 'kind'> {
  if (value?.type === 'StringLiteral') return { name: value.value as string, isWhole: true }
  const isJoined = value?.type === 'SubExpression' && simpleName(value.path) === 'concat'
  return { name: isJoined ? knownText(value.params[0]).name : '', isWhole: false }
}

/** The partials that a view defines with `{{#*inline}}`, which the partials it calls may use. */
export function inlinePartialsOf(file: string): string[] {
  return inlinePartials(nodesOf(file))
}

function nodesOf(file: string): SyntaxNode[] {
  return [...walk(parse(readFileSync(file, 'utf8'), file))]
}

function inlinePartials(nodes: SyntaxNode[]): string[] {
  return nodes.flatMap((node) => {
    const name = node.type === 'DecoratorBlock' ? node.params[0] : undefined
    return name?.type === 'StringLiteral' ? [name.value as string] : []
  })
}

function isCall(node: SyntaxNode): node is Call {
  return node.type === 'MustacheStatement' || node.type === 'BlockStatement' || node.type === 'SubExpression'
}
