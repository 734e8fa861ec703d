/// <reference types="handlebars" preserve="true" />

// Handlebars' own types cannot be narrowed by `type`, and omit that most children are optional.

interface Located {
  loc: hbs.AST.SourceLocation
}

export interface Path extends Located {
  type: 'PathExpression'
  data: boolean
  depth: number
  parts: string[]
  original: string
}

export interface Literal extends Located {
  type: 'StringLiteral' | 'NumberLiteral' | 'BooleanLiteral' | 'NullLiteral' | 'UndefinedLiteral'
  value?: string | number | boolean | null
  original: string | number | boolean | null | undefined
}

interface Arguments extends Located {
  params: Expression[]
  hash?: { type: 'Hash'; pairs: { key: string; value: Expression }[] }
}

export interface SubExpression extends Arguments {
  type: 'SubExpression'
  path: Path | Literal
}

export interface Mustache extends Arguments {
  type: 'MustacheStatement'
  path: Path | Literal
  escaped: boolean
}

export interface BlockStatement extends Arguments {
  type: 'BlockStatement'
  path: Path | Literal
  program?: Program
  inverse?: Program
}

export interface Decorator extends Arguments {
  type: 'Decorator' | 'DecoratorBlock'
  path: Path | Literal
  program?: Program
}

export interface PartialStatement extends Arguments {
  type: 'PartialStatement' | 'PartialBlockStatement'
  name: Path | Literal | SubExpression
  indent?: string
  program?: Program
}

export interface Text extends Located {
  type: 'ContentStatement' | 'CommentStatement'
  value: string
}

/** Ours: a value that `expandLink` prints, escaped. */
export interface LinkPart extends Located {
  type: 'LinkPart'
  value: Expression
  isUrl: boolean
}

export interface Program {
  type: 'Program'
  body: Statement[]
  blockParams?: string[]
}

export type Call = Mustache | BlockStatement | SubExpression
export type Expression = Path | Literal | SubExpression
export type Statement = Text | Mustache | BlockStatement | PartialStatement | Decorator | LinkPart
export type SyntaxNode = Program | Statement | Expression

/** Every node of a tree, parents first. */
export function* walk(node: SyntaxNode): Generator<SyntaxNode> {
  yield node
  const children: (SyntaxNode | undefined)[] = []
  if ('body' in node) children.push(...node.body)
  if ('path' in node) children.push(node.path)
  if ('name' in node && node.name.type === 'SubExpression') children.push(node.name)
  if ('params' in node) children.push(...node.params, ...(node.hash?.pairs.map(({ value }) => value) ?? []))
  if ('program' in node) children.push(node.program)
  if ('inverse' in node) children.push(node.inverse)
  for (const child of children) if (child) yield* walk(child)
}

/** Whether a path is tied to the context by `this` or `./`, which no helper or block parameter can hide. */
export function isScoped(path: Path): boolean {
  return /^\.|this\b/.test(path.original)
}

/** The one word that a path consists of, if it could name a helper. */
export function simpleName(path: Path | Literal): string | undefined {
  if (path.type !== 'PathExpression') return undefined
  return path.parts.length === 1 && !path.depth && !isScoped(path) ? path.parts[0] : undefined
}

/** Whether the node has to be a call, where a bare `{{name}}` may also be a value. */
export function hasArguments(call: Call): boolean {
  return call.type === 'SubExpression' || call.params.length > 0 || call.hash !== undefined
}
