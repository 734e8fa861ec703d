import fc from 'fast-check'

// Few enough that documents and filters often meet, and each awkward for some database.
const NAMES = ['a', 'b', 'c', '0']
const ODD_NAMES = [`o'k"?`, 'back\\slash', 'é [0]', 'constructor']
const LONG = 'x'.repeat(700)
const STRINGS = [
  '',
  'a',
  'ab',
  'B',
  '_c',
  'é',
  '5',
  'true',
  'null',
  '100%',
  "o'k",
  '\\',
  '～',
  '😀',
  '\u{10ffff}',
]
const ODD_STRINGS = [
  '2020-01-02T00:00:00.000Z',
  '{"a":1}',
  '[1]',
  'a\n',
  '\u0001',
  LONG,
  `${LONG}a`,
  `${LONG}b`,
]
const NUMBERS = [0, 1, 2, 5, -1, -2.5, 0.1, 1e21, 5e-324, -1e308, 2 ** 53, 1234567890123456800]
const DATES = ['0000-01-01', '1969-07-20', '1970-01-01', '2020-01-02', '9999-12-31'].map(
  (day) => new Date(day),
)

const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const name = weighted([12, fc.constantFrom(...NAMES)], [1, fc.constantFrom(...ODD_NAMES)])
const string = weighted([4, fc.constantFrom(...STRINGS)], [1, fc.constantFrom(...ODD_STRINGS)])
const comparable = weighted(
  [4, fc.constantFrom(...NUMBERS)],
  [4, string],
  [1, fc.boolean()],
  [2, fc.constantFrom(...DATES)],
)
const scalar = weighted([8, comparable], [1, fc.constant(null)])
const objectOf = (value, minKeys = 0) =>
  fc.dictionary(name, value, { minKeys, maxKeys: 4, noNullPrototype: true })
const nest = (inner) => weighted([5, scalar], [2, fc.array(inner, { maxLength: 3 })], [2, objectOf(inner)])
const value = nest(nest(nest(scalar)))

const path = weighted(
  [6, name],
  [3, fc.tuple(name, name).map((names) => names.join('.'))],
  [1, fc.array(name, { minLength: 3, maxLength: 5 }).map((names) => names.join('.'))],
  [1, fc.constant('id')],
)

const operator = (names, operand) =>
  fc.tuple(fc.constantFrom(...names), operand).map(([key, of]) => ({ [key]: of }))
const merged = (part) =>
  fc.array(part, { minLength: 1, maxLength: 2 }).map((parts) => Object.assign({}, ...parts))
const operand = weighted([9, scalar], [1, value])

const { filter } = fc.letrec((tie) => ({
  simple: weighted(
    [4, operator(['$eq', '$ne'], operand)],
    [6, operator(['$gt', '$gte', '$lt', '$lte'], operand)],
    [3, operator(['$in', '$nin', '$all'], fc.array(operand, { maxLength: 4 }))],
    [1, operator(['$exists'], fc.boolean())],
    [
      1,
      operator(
        ['$type'],
        fc.constantFrom('null', 'number', 'string', 'object', 'array', 'bool', 'date', 'int'),
      ),
    ],
    [1, operator(['$size'], fc.nat(2))],
    [2, operator(['$startsWith', '$endsWith', '$includes'], string)],
    [1, operator(['$includes'], scalar)],
    [1, fc.constantFrom({ $regex: 'a|5' }, { $mod: [2, 1] })],
  ),
  test: weighted(
    [10, merged(tie('simple'))],
    [1, operator(['$not', '$elemMatch'], merged(tie('simple')))],
    [1, operator(['$elemMatch'], objectOf(tie('simple'), 1))],
  ),
  field: fc.tuple(path, weighted([1, operand], [3, tie('test')])).map(([key, test]) => ({ [key]: test })),
  filter: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: tie('field') },
    { weight: 2, arbitrary: merged(tie('field')) },
    {
      weight: 2,
      arbitrary: operator(
        ['$or', '$or', '$and', '$nor'],
        fc.array(tie('filter'), { minLength: 1, maxLength: 3 }),
      ),
    },
    { weight: 1, arbitrary: fc.constant({}) },
  ),
}))

const sortKey = fc.tuple(fc.constantFrom('', '-'), path).map((parts) => parts.join(''))

export const queries = fc.record({
  filter,
  sort: fc.array(sortKey, { maxLength: 2 }),
  skip: fc.constantFrom(0, 0, 0, 1, 7),
  limit: fc.constantFrom(Infinity, Infinity, 1, 5, 20),
})

export const documents = {
  flat: objectOf(scalar, 2),
  nested: objectOf(value, 2),
}

export const INDEXES = [['a'], ['b', '-c'], ['-c', 'a'], ['a.b'], ['0'], ['b.0', 'a.a']]
