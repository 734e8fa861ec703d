import { attributes } from '../html.js'
import { type Expression, type Mustache, simpleName, type Statement } from './syntax.js'

/**
 * Spells out a call of the built-in `linkTo` whose attributes are literal. Its tags then join the text around
 * them, and a list page is spared two objects and several pieces on each row.
 */
export function expandLink(node: Statement): Statement[] {
  if (node.type !== 'MustacheStatement' || simpleName(node.path) !== 'linkTo' || node.params.length !== 2)
    return [node]
  const extra = literalAttributes(node)
  if (extra === undefined) return [node]
  const { loc } = node
  const [text, url] = node.params as [Expression, Expression]
  return [
    { type: 'ContentStatement', value: '<a href="', loc },
    { type: 'LinkPart', value: url, isUrl: true, loc },
    { type: 'ContentStatement', value: `"${extra}>`, loc },
    { type: 'LinkPart', value: text, isUrl: false, loc },
    { type: 'ContentStatement', value: '</a>', loc },
  ]
}

function literalAttributes({ hash }: Mustache): string | undefined {
  const values: Record<string, unknown> = {}
  for (const { key, value } of hash?.pairs ?? []) {
    if (value.type !== 'StringLiteral' || key in values || !/^[a-z][\w-]*$/.test(key)) return undefined
    values[key] = value.value
  }
  return attributes(values).toHTML()
}
