import type {
  ArrowFunctionExpression,
  CallExpression,
  FunctionExpression,
  Node,
  ObjectExpression,
} from '@babel/types'
import { importsOf } from './imports.js'
import { CannotEdit, nameOf, stringOf, type Source } from './source.js'

export type Block = FunctionExpression | ArrowFunctionExpression

/** A call in the map: `defineRoutes(…)`, `this.resource(…)`, `posts.member.get(…)`. */
export interface Declaration {
  /** `resource`, `member.get` */
  method: string
  /** Its first argument. */
  name: string | undefined
  call: CallExpression
  /** The statement, or the call itself where that is the whole body of an arrow function. */
  statement: Node
  options: ObjectExpression | undefined
  block: Block | undefined
}

/** A namespace or a resource that holds other routes. */
export interface Level {
  method: 'namespace' | 'resource'
  name: string
}

/** The `defineRoutes` call. */
export function mapOf(source: Source): Declaration {
  const specifier = importsOf(source)
    .flatMap(({ specifiers }) => specifiers)
    .find((one) => one.type === 'ImportSpecifier' && nameOf(one.imported) === 'defineRoutes')
  const calls = source
    .all()
    .filter((node) => node.type === 'CallExpression')
    .filter(({ callee }) => nameOf(callee) === (specifier?.local.name ?? 'defineRoutes'))
  if (calls.length !== 1) throw new CannotEdit('it does not call defineRoutes exactly once')
  return declarationOf('defineRoutes', calls[0]!, calls[0]!)
}

/** What a block declares directly. */
export function declarationsIn({ block }: Declaration): Declaration[] {
  if (!block) return []
  // In an arrow function, `this` is an outer scope.
  const scopes = [
    ...(block.type === 'FunctionExpression' ? ['this'] : []),
    ...block.params.flatMap((one) => nameOf(one) ?? []),
  ]
  const statements: Node[] = block.body.type === 'BlockStatement' ? block.body.body : [block.body]
  return statements.flatMap((statement) => {
    const call = statement.type === 'ExpressionStatement' ? statement.expression : statement
    if (call.type !== 'CallExpression') return []
    const [scope = '', ...method] = chainOf(call.callee)
    return scopes.includes(scope) ? declarationOf(method.join('.'), call, statement) : []
  })
}

export function findIn(outer: Declaration, method: string, name: string): Declaration | undefined {
  const bare = (path = ''): string => path.replace(/^\/|\/$/g, '')
  return declarationsIn(outer).find(
    (one) => one.method === method && one.name !== undefined && bare(one.name) === bare(name),
  )
}

/** The map, and as many of these levels as it has. */
export function descend(source: Source, levels: readonly Level[]): Declaration[] {
  const found = [mapOf(source)]
  for (const { method, name } of levels) {
    const next = findIn(found.at(-1)!, method, name)
    if (!next) break
    found.push(next)
  }
  return found
}

/** What a block calls its scope. */
export function scopeName(outer: Declaration): string {
  const { block } = outer
  const parameter = block!.params.map(nameOf).find((name) => name !== 'this')
  const usesThis = declarationsIn(outer).some(({ call }) => chainOf(call.callee)[0] === 'this')
  if (block!.type === 'FunctionExpression' && (usesThis || !parameter)) return 'this'
  if (parameter) return parameter
  throw new CannotEdit(`the function on line ${block!.loc!.start.line} has no name for its scope`)
}

function declarationOf(method: string, call: CallExpression, statement: Node): Declaration {
  const last = call.arguments.at(-1)
  return {
    method,
    name: stringOf(call.arguments[0]),
    call,
    statement,
    options: call.arguments.find((argument) => argument.type === 'ObjectExpression'),
    block: last?.type === 'FunctionExpression' || last?.type === 'ArrowFunctionExpression' ? last : undefined,
  }
}

function chainOf(node: Node): (string | undefined)[] {
  if (node.type === 'MemberExpression') return [...chainOf(node.object), nameOf(node.property)]
  return [node.type === 'ThisExpression' ? 'this' : nameOf(node)]
}
