import type { Node } from '@babel/types'
import { fault, type Fault } from './finding.js'
import type { SourceFacts } from './source-facts.js'
import { methodCalledBy, nodesIn } from './syntax.js'

const WRITES = ['insert', 'update', 'updateOne', 'updateMany', 'put', 'merge', 'assign']

/** A model filters the object that came from a request, and cannot tell that a copy of it did too. */
export function spreadBodies(sources: Map<string, SourceFacts>): Fault[] {
  const detail =
    "This write gets a copy of the request's body, so a request can set the id and hidden or readonly attributes. Pass the body itself, as in new Post(this.body()).assign({ authorId }).save(), or pick the fields."
  return [...sources].flatMap(([file, facts]) =>
    facts.spreadBodies.map((line): Fault => ({
      ...fault('CHECK_SPREAD_BODY', detail, { file, line }),
      severity: 'warning',
    })),
  )
}

/** The lines on which `{ ...this.body() }` is given to a write, or is made in `fields()`. */
export function linesSpreadingBody(program: Node): number[] {
  const nodes = nodesIn(program)
  if (nodes.some(declaresBody)) return []
  const names = nodes.flatMap((node) =>
    node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init && isBody(node.init, [])
      ? node.id.name
      : [],
  )
  return nodes
    .flatMap(writtenBy)
    .flatMap((node) => (node.type === 'ObjectExpression' ? node.properties : []))
    .filter((part) => part.type === 'SpreadElement' && isBody(part.argument, names))
    .map(({ loc }) => loc!.start.line)
}

function writtenBy(node: Node): Node[] {
  if (node.type === 'ClassMethod') return isNamed(node.key, 'fields') ? nodesIn(node.body) : []
  if (node.type === 'NewExpression') return node.arguments
  return node.type === 'CallExpression' && WRITES.includes(methodCalledBy(node) ?? '') ? node.arguments : []
}

/** `this.body()`, `request.body`, a field of either, or a variable that holds one. */
function isBody(node: Node, names: string[]): boolean {
  if (node.type === 'TSAsExpression' || node.type === 'TSNonNullExpression')
    return isBody(node.expression, names)
  if (node.type === 'Identifier') return names.includes(node.name)
  if (node.type !== 'MemberExpression') return methodCalledBy(node) === 'body'
  const owner = node.object.type === 'MemberExpression' ? node.object.property : node.object
  return (isNamed(node.property, 'body') && isNamed(owner, 'request', 'req')) || isBody(node.object, names)
}

/** `Route.define({ body })` has picked the fields already. */
function declaresBody(node: Node): boolean {
  const [schemas] = node.type === 'CallExpression' && methodCalledBy(node) === 'define' ? node.arguments : []
  return (
    schemas?.type === 'ObjectExpression' &&
    schemas.properties.some((one) => 'key' in one && isNamed(one.key, 'body'))
  )
}

function isNamed(node: Node, ...names: string[]): boolean {
  return node.type === 'Identifier' && names.includes(node.name)
}
