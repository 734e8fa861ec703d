import { readFileSync } from 'node:fs'
import { parse } from '@babel/parser'
import type { Node } from '@babel/types'
import { linesSpreadingBody } from './spread-bodies.js'
import { childrenOf, methodCalledBy } from './syntax.js'

/** A text as far as the source tells it: literal parts, with something unknown between each two. */
export type Pattern = readonly string[]

/** A value that is given to `templatePath` or to `layout`. */
export interface Choice {
  of: 'templatePath' | 'layout'
  pattern: Pattern
  line: number
  /** It is set on `this`, in a subclass or by `extend()`, and so on a Route if the file holds one. */
  isOwn: boolean
}

/** What a source file says, without being run. */
export interface SourceFacts {
  /** Every string, among them the specifiers of imports. */
  texts: Pattern[]
  choices: Choice[]
  /** Lines that write a copy of a request's body. */
  spreadBodies: number[]
}

export function readSourceFacts(file: string): SourceFacts {
  const source = readFileSync(file, 'utf8')
  const facts: SourceFacts = { texts: [], choices: [], spreadBodies: [] }
  try {
    const syntax = /\.[cm]?ts$/.test(file) ? (['typescript'] as const) : (['typescript', 'jsx'] as const)
    const plugins = [...syntax, 'decorators' as const]
    const { program } = parse(source, { sourceType: 'unambiguous', errorRecovery: true, plugins })
    collect(program, facts)
    facts.spreadBodies = linesSpreadingBody(program)
  } catch {
    // The syntax error is reported where the file is loaded. What the file uses must not look unused meanwhile.
    facts.texts = [...source.matchAll(/(?<=['"`])[^'"`\n]+(?=['"`])/g)].map(([text]) => [text])
  }
  return facts
}

/** Whether a name could be the value of a pattern. */
export function fits([first, ...rest]: Pattern, name: string): boolean {
  if (rest.length === 0) return name === first
  let end = name.startsWith(first!) ? first!.length : -1
  for (const part of rest.slice(0, -1)) {
    const start = end < 0 ? -1 : name.indexOf(part, end)
    end = start < 0 ? -1 : start + part.length
  }
  return end >= 0 && name.slice(end).endsWith(rest.at(-1)!)
}

/** A class that extends nothing is a plain one: it cannot be a Route. */
function collect(node: Node, facts: SourceFacts, inPlainClass = false): void {
  if (['StringLiteral', 'TemplateLiteral', 'BinaryExpression'].includes(node.type))
    facts.texts.push(patternOf(node))
  facts.choices.push(...choicesIn(node).map((one) => ({ ...one, isOwn: one.isOwn && !inPlainClass })))
  facts.choices.push(
    ...extendedWith(node)
      .flatMap(choicesIn)
      .map((one) => ({ ...one, isOwn: true })),
  )
  const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression'
  for (const child of childrenOf(node)) collect(child, facts, isClass ? !node.superClass : inPlainClass)
}

/** The members in `Route.extend({ ... })`. */
function extendedWith(node: Node): Node[] {
  const [members] = node.type === 'CallExpression' && methodCalledBy(node) === 'extend' ? node.arguments : []
  return members?.type === 'ObjectExpression' ? members.properties : []
}

function choicesIn(node: Node): Choice[] {
  const [key, value, isOwn] = assignmentIn(node) ?? []
  const of = key?.type === 'Identifier' ? key.name : undefined
  if (!value || (of !== 'templatePath' && of !== 'layout')) return []
  return branchesOf(value).map((branch) => ({
    of,
    pattern: patternOf(branch),
    line: branch.loc!.start.line,
    isOwn: isOwn!,
  }))
}

function assignmentIn(node: Node): [key: Node, value: Node | null | undefined, isOwn: boolean] | undefined {
  if (node.type === 'ClassProperty') return [node.key, node.value, true]
  if (node.type === 'ObjectProperty') return [node.key, node.value, false]
  if (node.type === 'ClassMethod' || node.type === 'ObjectMethod') return [node.key, node.body, false]
  if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return undefined
  return [
    node.left.property,
    node.operator === '+=' ? node : node.right,
    node.left.object.type === 'ThisExpression',
  ]
}

function branchesOf(node: Node): Node[] {
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(branchesOf)
  if (node.type === 'LogicalExpression') return [node.left, node.right].flatMap(branchesOf)
  if (node.type === 'TSAsExpression') return branchesOf(node.expression)
  const isUndefined = node.type === 'Identifier' && node.name === 'undefined'
  return node.type === 'BooleanLiteral' || isUndefined ? [] : [node]
}

function patternOf(node: Node): Pattern {
  if (node.type === 'StringLiteral') return [node.value]
  if (node.type === 'TemplateLiteral') return node.quasis.map(({ value }) => value.cooked ?? '')
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return ['', '']
  const [left, [next, ...right]] = [patternOf(node.left), patternOf(node.right)]
  return [...left.slice(0, -1), left.at(-1)! + next!, ...right]
}
