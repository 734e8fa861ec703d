import fc from 'fast-check'
import Handlebars from 'handlebars'
import { linkTo } from '../../dist/views/helpers/links.js'

const describe = (value) =>
  typeof value === 'object' && value ? `<${Object.keys(value)}>` : `${typeof value}:${value}`

export const HELPERS = {
  linkTo,
  show(...args) {
    const { name, hash } = args.pop()
    const pairs = Object.entries(hash).map(([key, value]) => `${key}=${describe(value)}`)
    return `${name}(${[this, ...args].map(describe)};${pairs})`
  },
  same: (value) => value,
  bold: (value) => new Handlebars.SafeString(`<b>${typeof value}</b>`),
  twice(value, { fn, inverse, data }) {
    const frame = { ...Handlebars.createFrame(data), extra: 'e' }
    return (
      fn(value, { data: frame, blockParams: [value, 7] }) + inverse(this) + fn(this, { blockParams: [1] })
    )
  },
}

class Model {
  #hidden
  constructor(fields) {
    Object.assign(this, fields)
    this.#hidden = fields.a
  }
  get getter() {
    return this.#hidden
  }
  method() {
    return 'called'
  }
}

const BUILDERS = {
  value: (value) => value,
  list: (items) => items.map(buildData),
  sparse: (items) => Object.assign(new Array(items.length + 2), { 1: buildData(items[0]) }),
  set: (items) => new Set(items.map(buildData)),
  map: (fields) => new Map(Object.entries(BUILDERS.object(fields))),
  object: (fields) => Object.fromEntries(Object.entries(fields).map(([key, item]) => [key, buildData(item)])),
  model: (fields) => new Model(BUILDERS.object(fields)),
  inherited: (fields) => Object.create(BUILDERS.object(fields)),
  lambda: (result) => () => buildData(result),
  self: () =>
    function () {
      return describe(this)
    },
  safe: (text) => new Handlebars.SafeString(text),
  date: (time) => new Date(time),
  json: (text) => JSON.parse(text),
}

/** Data is generated as a recipe, so that each renderer gets a copy of its own. */
export function buildData([kind, content] = ['value']) {
  return BUILDERS[kind](content)
}

const one = fc.constantFrom
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const tagged = (kind, content) => fc.tuple(fc.constant(kind), content)
const text = (parts, ...holes) =>
  fc.tuple(...holes).map((values) => parts.reduce((all, part, index) => all + values[index - 1] + part))

const characters = fc.string({ unit: one(...'ab <>&"\'`=\n\té日😀\\$'), maxLength: 5 })

function recipes(depth, objects) {
  const instances = objects.includes('model') ? 1 : 0
  const leaf = weighted(
    [6, tagged('value', characters)],
    [6, tagged('value', one(0, -0, 1, 2.5, NaN, 0n, 3n, true, false, null, undefined, ''))],
    [instances, tagged('safe', characters)],
    [instances, tagged('date', one(0))],
    [1, tagged('self', one(0))],
    [1, tagged('json', one('{"toHTML":"<"}', '{"constructor":{"name":"own"}}'))],
  )
  if (depth === 0) return { any: leaf }
  const inner = recipes(depth - 1, objects).any
  const fields = fc.record({ a: inner, b: inner, c: inner }, { requiredKeys: ['a'], noNullPrototype: true })
  const object = fc.tuple(one(...objects), fields)
  const list = fc.tuple(
    one('list', 'list', 'list', 'sparse', ...(instances ? ['set'] : [])),
    fc.array(inner, { maxLength: 3 }),
  )
  return { object, any: weighted([3, leaf], [4, object], [4, list], [1, tagged('lambda', inner)]) }
}

const path = weighted(
  [12, one('a', 'b', 'c', 'this', '.', 'x', 'y')],
  [
    6,
    text`${one('a', 'b', 'this', 'x', '..', '../..', '@root')}/${one('a', 'b', 'c', 'length', '[0]', 'getter')}`,
  ],
  [3, one('..', '@index', '@key', '@first', '@last', '@extra', '@index.a', '@x', 'getter', 'missing')],
  [
    2,
    text`${one('', 'a.', 'x.')}${one('constructor', 'constructor.name', '__proto__', 'method', 'toString', '__defineGetter__')}`,
  ],
)
const literal = one('"s<"', "'a'", '0', '1', '-1.5', 'true', 'false', 'null', 'undefined')
const simple = weighted([5, path], [1, literal])
const hash = one('', '', ' a=b', ' c=1 b=a', ' a=1 b=@index a=2')
const call = fc.oneof(
  text`show ${simple} ${simple}${hash}`,
  text`same ${simple}`,
  text`lookup ${path} ${one('"a"', '"method"', '"getter"', '"constructor"', '"__proto__"', '0')}`,
)
const argument = weighted([6, path], [1, literal], [2, text`(${call})`])
const tilde = one('', '', '', '~')
const tag = (content) => text`{{${tilde}${content}${tilde}}}`
const gap = one('', '', ' ', '\n', '\n  ', '\r\n\t')

function programs(depth, { partials, hashes }) {
  const printed = weighted(
    [6, path],
    [2, call],
    [1, text`${one('show', 'bold')} ${argument}`],
    [1, one('show')],
  )
  const choices = [
    [3, characters.map((content) => `${content}.`)],
    [8, tag(printed)],
    [
      2,
      tag(
        text`linkTo ${argument} ${fc.oneof(argument, one('"javascript:x"'))}${one('', ' id="<" class="b"', ' id="a" id="b"', ' id=a')}`,
      ),
    ],
    [1, text`{{#if ${argument}}}${characters} ${one('', '{{else}}no')}{{/if}}`],
    // Handlebars would add a number to the number printed just before it.
    [2, text`|{{{${printed}}}}`],
    [1, one('{{! note }}', '{{~!-- }} --~}}', '\\{{a}} ', '|{{&a}}')],
  ]
  const partial = partials.length > 0 && one(...partials)
  const passed = partial && text`${fc.oneof(one(''), text` ${argument}`)}${hashes ? hash : one('')}`
  if (partial) choices.push([3, text`${gap}${tag(text`> ${partial}${passed}`)}${gap}`])
  if (partial) choices.push([1, text`${gap}{{> (same "${partial}")${passed}}}${gap}`])
  if (partials.length < 2) choices.push([1, one('{{#if @partial-block}}{{> @partial-block}}{{/if}}')])
  if (depth > 0) {
    const body = programs(depth - 1, { partials, hashes })
    const otherwise = fc.oneof(
      one(''),
      text`${tag(one('else', '^'))}${body}`,
      text`{{else if ${argument}}}${body}`,
    )
    const block = (name, opening) => text`${tag(opening)}${body}${otherwise}${tag(one(`/${name}`))}`
    const names = one('', '', ' as |x|', ' as |x y|', ' as |y a|')
    choices.push(
      ...['if', 'unless'].map((name) => [2, block(name, text`#${one(name)} ${argument}`)]),
      ...['each', 'each', 'with', 'twice'].map((name) => [
        2,
        block(name, text`#${one(name)} ${argument}${names}`),
      ]),
      [
        1,
        weighted(
          [8, text`{{^if ${argument}}}${body}{{/if}}`],
          [1, block('a', one('#a'))],
          [1, one('{{@../index}}')],
        ),
      ],
    )
    if (partial) {
      choices.push([
        2,
        one(...partials, 'absent').chain(
          (name) => text`{{#> ${one(name)}${passed}}}${body}{{/${one(name)}}}`,
        ),
      ])
    }
  }
  return fc
    .array(text`${gap}${weighted(...choices)}`, { minLength: 1, maxLength: 3 })
    .map((all) => all.join(''))
}

function casesOf({ objects, hashes }) {
  return fc.record({
    templates: fc.record({
      page: programs(2, { partials: ['outer', 'deep/inner'], hashes }),
      outer: programs(1, { partials: ['deep/inner'], hashes }),
      'deep/inner': programs(1, { partials: [], hashes }),
    }),
    data: recipes(3, objects).object,
  })
}

// A partial with `key=value` arguments loses an instance's getters in Handlebars, and keeps them here.
export const cases = fc.oneof(
  casesOf({ objects: ['object'], hashes: true }),
  casesOf({ objects: ['object', 'object', 'model', 'model', 'inherited', 'map'], hashes: false }),
)
