import { type BlockStatement, type Program, simpleName, type Statement } from './syntax.js'

/**
 * Joins neighbouring text, and moves the text around `{{#if a}}yes{{else}}no{{/if}}` into both of its branches,
 * because putting pieces together is most of what a page costs.
 */
export function foldText(statements: readonly Statement[]): Statement[] {
  const folded: Statement[] = []
  for (const node of statements) {
    if (node.type === 'CommentStatement') continue
    const last = folded.at(-1)
    const joined = last && join(last, node)
    if (joined) folded.pop()
    folded.push(joined ?? node)
  }
  return folded
}

function join(first: Statement, second: Statement): Statement | undefined {
  if (first.type === 'ContentStatement') {
    if (second.type === 'ContentStatement') return { ...first, value: first.value + second.value }
    return choosesText(second) ? surround(second, first.value, '') : undefined
  }
  return choosesText(first) && second.type === 'ContentStatement'
    ? surround(first, '', second.value)
    : undefined
}

function choosesText(node: Statement): node is BlockStatement {
  if (node.type !== 'BlockStatement' || !['if', 'unless'].includes(simpleName(node.path) ?? '')) return false
  return textOf(node.program) !== undefined && textOf(node.inverse) !== undefined
}

/** Undefined unless the branch is only text. */
function textOf(branch: Program | undefined): string | undefined {
  if (!branch || branch.body.length === 0) return ''
  const [only, ...more] = branch.body
  return only?.type === 'ContentStatement' && more.length === 0 ? only.value : undefined
}

function surround(block: BlockStatement, before: string, after: string): BlockStatement {
  const branch = (program: Program | undefined): Program => ({
    type: 'Program',
    body: [{ type: 'ContentStatement', value: before + textOf(program) + after, loc: block.loc }],
  })
  return { ...block, program: branch(block.program), inverse: branch(block.inverse) }
}
