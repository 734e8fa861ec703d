import { expect } from 'chai'
import fc from 'fast-check'
import Handlebars from 'handlebars'
import { createCompiler } from '../../dist/views/compiler/compile.js'
import { generate } from '../../dist/views/compiler/generate.js'
import { OVERLAY_HELPER, parseAndExpand } from '../../dist/views/compiler/parse.js'
import { overlay } from '../../dist/views/helpers/overlay.js'
import { withRendering } from '../../dist/views/rendering.js'
import { buildData, cases, HELPERS } from './random-templates.js'
import { scopeOf } from './view-folder.js'

const SEED = Number(process.env.SEED ?? 1)
const RUNS = Number(process.env.RUNS ?? 400)

const helpers = new Map(
  Object.entries({ ...HELPERS, lookup: Handlebars.helpers.lookup, [OVERLAY_HELPER]: overlay }),
)

function byWaypost(templates, context) {
  const compiled = new Map()
  const compile = createCompiler({
    helpers,
    partialNames: () => Object.keys(templates),
    findPartial: (name) => compiled.get(name),
  })
  for (const [name, text] of Object.entries(templates)) compiled.set(name, compile({ file: name, text }))
  return withRendering(scopeOf(), () => compiled.get('page').render(context, { root: context }))
}

function byHandlebars(templates, context) {
  const compile = ([name, text]) => [name, Handlebars.compile(text, { preventIndent: true })]
  const partials = Object.fromEntries(Object.entries(templates).map(compile))
  const access = { allowProtoPropertiesByDefault: true, allowProtoMethodsByDefault: false }
  return partials.page(context, { helpers: HELPERS, partials, ...access })
}

function outcome(render) {
  try {
    return { text: render() }
  } catch {
    return { failed: true }
  }
}

describe('compiled views', () => {
  it('print the same bytes as Handlebars, for random templates and data', function () {
    this.timeout(RUNS * 100)
    let generatedAndPrinted = 0
    const property = fc.property(cases, ({ templates, data }) => {
      const expected = outcome(() => byHandlebars(templates, buildData(data)))
      expect(outcome(() => byWaypost(templates, buildData(data)))).to.eql(expected)
      if (expected.text && generate(parseAndExpand(templates.page, 'page'), helpers)) generatedAndPrinted++
    })
    fc.assert(property, { seed: SEED, numRuns: RUNS })
    // Otherwise this would mostly compare Handlebars with itself, or one failure with another.
    expect(generatedAndPrinted).to.be.above(RUNS / 2)
  })

  it('escape every character as Handlebars does', () => {
    const text = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code)).join('')
    expect(byWaypost({ page: '{{text}}' }, { text }) === Handlebars.escapeExpression(text)).to.equal(true)
  })

  it('keep names and text that look like code as text', () => {
    const name = '");throw 1;//\\${1}`'
    const page = `${name}\u2028 {{[${name}x]}} {{show [${name}x]=1}} {{#each list as |out line|}}{{out}}{{line}}{{/each}}`
    const data = { [`${name}x`]: 'found', list: ['a'] }
    expect(generate(parseAndExpand(page, 'page'), helpers)).to.be.a('string')
    expect(byWaypost({ page }, data)).to.equal(byHandlebars({ page }, data)).and.to.contain('found')
  })

  it('print two unescaped numbers side by side, where Handlebars adds them up', () => {
    expect(byWaypost({ page: '{{{a}}}{{{b}}}' }, { a: 1, b: 2 })).to.equal('12')
  })
})
