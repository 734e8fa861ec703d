import { expect } from 'chai'
import fc from 'fast-check'
import { parseQuery } from '../../dist/http/body/parse-form.js'
import { DEFAULT_LIMITS } from '../../dist/http/limits.js'
import { isUntrusted } from '../../dist/support/untrusted.js'
import { Echo, formData, post } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

const SEED = 20_240_607

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'%5BD[]=&+ é\uFEFF') }),
)
const key = fc.oneof(
  fc.stringMatching(/^[a-z$é][\w .&=+%é-]{0,6}$/),
  fc.constantFrom('constructor', 'toString', 'length', 'hasOwnProperty'),
)
const { fields } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    text,
    fc.array(tie('value'), { minLength: 1, maxLength: 3 }),
    tie('fields'),
  ),
  fields: fc.dictionary(key, tie('value'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
}))

/** The name and value of each input of a form that holds `value`. */
function inputsOf(value, name) {
  if (typeof value === 'string') return [[name, value]]
  return Object.entries(value).flatMap(([step, inner]) => inputsOf(inner, name ? `${name}[${step}]` : step))
}

const containersOf = (value) =>
  typeof value === 'object' ? [value, ...Object.values(value).flatMap(containersOf)] : []
const depthOf = (value) =>
  typeof value === 'object' ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0

describe('form parsing, on generated input', () => {
  it('gives back whatever a browser encodes', () => {
    const property = fc.property(fields, (sent) => {
      const parsed = parseQuery(String(new URLSearchParams(inputsOf(sent))), DEFAULT_LIMITS)
      expect(JSON.stringify(parsed)).to.equal(JSON.stringify(sent))
    })
    fc.assert(property, { seed: SEED, numRuns: 500 })
  })

  it('turns any text into marked plain data or a 400, and leaves the prototypes alone', () => {
    const limits = { ...DEFAULT_LIMITS, fields: 8, depth: 3 }
    const pieces = [
      ...'[]&=%+a07',
      '[]',
      '[a]',
      '[1]',
      '[99]',
      '%5B',
      '%5D',
      '%E9',
      '%C3%A9',
      '__proto__',
      '[__proto__]',
      'constructor',
      '[constructor]',
      '[prototype]',
      '[length]',
      'toString',
      '&a',
      '=1',
    ]
    const builtIns = () =>
      [Object, Array, String].flatMap((type) => [type, type.prototype].map(Reflect.ownKeys))
    const before = builtIns()
    const property = fc.property(
      fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }),
      (parts) => {
        let parsed
        try {
          parsed = parseQuery(parts.join(''), limits)
        } catch (error) {
          return void expect(error.status, error.stack).to.equal(400)
        }
        // A name that is given twice adds a level, for its list.
        expect(depthOf(parsed)).to.be.at.most(2 * limits.depth)
        for (const container of containersOf(parsed)) {
          expect(isUntrusted(container)).to.equal(true)
          expect(Object.getPrototypeOf(container)).to.be.oneOf([Object.prototype, Array.prototype])
          expect(Object.hasOwn(container, '__proto__')).to.equal(false)
        }
      },
    )
    fc.assert(property, { seed: SEED, numRuns: 3000 })
    expect(builtIns()).to.eql(before)
  })

  it('reads a multipart form as it reads an urlencoded one', async () => {
    const { url } = await serveRoute(Echo)
    const property = fc.asyncProperty(fields, async (sent) => {
      // FormData rewrites line ends, and %22 is its way to write a quotation mark in a name.
      fc.pre(!/\\[rn]|%22/.test(JSON.stringify(sent)))
      for (const body of [formData(inputsOf(sent)), new URLSearchParams(inputsOf(sent))]) {
        expect(JSON.stringify((await post(`${url}/items/1`, body)).body)).to.equal(JSON.stringify(sent))
      }
    })
    await fc.assert(property, { seed: SEED, numRuns: 30 })
  })
})
