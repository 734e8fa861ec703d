import { once } from 'node:events'
import { expect } from 'chai'
import fc from 'fast-check'
import { afterTest, keep } from '../support/app.js'
import { Visitor } from '../support/visitor.js'
import { blog } from './blog.js'

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 8, numRuns })
const pick = (words) => fc.constantFrom(...words.split(' '))

describe('any URL of a resource', () => {
  let Post, server, close
  before(async () => {
    const map = `this.resource('posts', { resource: Post, include: ['comments'] }, function () {
      this.resource('comments', { resource: Comment })
    })`
    const started = await blog(map)
    const listening = started.app.listen(0, '127.0.0.1')
    await once(listening, 'listening')
    afterTest(() => listening.close())
    ;[Post, server, close] = [started.Post, listening.address(), keep()]
    const post = (n) => ({
      title: ['1', 'null', 'a&b=c', 'é +%'][n % 4],
      views: n,
      at: new Date(n),
      note: 'secret',
    })
    await Post.insertMany(Array.from({ length: 8 }, (_, n) => post(n)))
  })
  after(() => close?.())

  it('finds what the same filter finds in code, in brackets or as JSON', async () => {
    const visitor = new Visitor(server)
    const operator = pick('$eq $ne $gt $gte $lt $lte')
    const compared = (values) =>
      fc.dictionary(operator, values, { minKeys: 1, maxKeys: 2, noNullPrototype: true })
    const filters = fc.record(
      {
        title: compared(fc.constantFrom('1', 'null', 'a&b=c', 'é +%', '[')),
        views: compared(fc.integer({ min: -1, max: 8 })),
        at: compared(fc.nat(8).map((time) => new Date(time))),
      },
      { requiredKeys: [] },
    )
    await check(60, filters, pick('id -views title,-at'), async (filter, sort) => {
      const brackets = Object.entries(filter).flatMap(([name, tests]) =>
        Object.entries(tests).map(([op, value]) => [`where[${name}][${op}]`, value.toJSON?.() ?? value]),
      )
      const expected = (await Post.find(filter).sort(...sort.split(','))).map(({ id }) => id)
      for (const where of [brackets, [['where', JSON.stringify(filter)]]]) {
        const { body, text } = await visitor.send(
          'GET',
          `/posts?${new URLSearchParams([...where, ['sort', sort]])}`,
        )
        expect(
          body.posts?.map(({ id }) => id),
          text,
        ).to.eql(expected)
      }
    })
  })

  it('answers any query with a list or a coded 400, and never shows what is hidden', async () => {
    const visitor = new Visitor(server)
    const name = pick(
      'id title views rank draft at tags note comments constructor __proto__ title.length 0 $or',
    )
    const operator = pick('$eq $ne $gt $in $nin $all $regex $where 0 toString')
    const text = fc.oneof(
      pick(
        '1 -1 0 1.5 1e999 9007199254740993 NaN null true a , - " * %00 %ED%A0%80 %FF % 2030-02-30 275760-09-13',
      ),
      name,
    )
    const json = fc.dictionary(name, fc.oneof(fc.jsonValue(), fc.dictionary(operator, fc.jsonValue())), {
      maxKeys: 2,
    })
    const parameter = fc.oneof(
      fc.tuple(name, text).map(([name, text]) => `where[${name}]=${text}`),
      fc.tuple(name, operator, text).map(([name, op, text]) => `where[${name}][${op}]=${text}`),
      json.map((where) => `where=${encodeURIComponent(JSON.stringify(where))}`),
      fc
        .tuple(pick('where sort q page size include sort[] q[a] page[] include[0][a]'), text)
        .map((pair) => pair.join('=')),
    )
    await check(400, fc.array(parameter, { minLength: 1, maxLength: 2 }), async (parameters) => {
      const { status, body, text } = await visitor.send('GET', `/posts?${parameters.join('&')}`)
      expect(status, text).to.be.oneOf([200, 400])
      expect(body).to.have.property(status === 200 ? 'posts' : 'code')
      expect(text).not.to.include('secret')
    })
  })

  it('answers any path with a record or a 4xx', async () => {
    const visitor = new Visitor(server)
    const piece = pick(
      '/ / // 1 01 -1 1e3 9007199254740993 comments edit . .. .json %2F %2e %00 %E0%A4 % %25 ; \\ * : # ? é',
    )
    const paths = fc.tuple(
      pick('/ /posts /posts/ /posts/1/comments/'),
      fc.string({ unit: piece, maxLength: 4 }),
    )
    await check(200, paths, async (parts) => {
      const { status, text } = await visitor.send('GET', parts.join(''))
      expect(status, text).to.be.oneOf([200, 400, 404])
    })
  })
})
