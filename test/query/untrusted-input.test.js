import { expect } from 'chai'
import { openDatabase } from 'waypost/model'
import { markUntrusted } from '../../dist/support/untrusted.js'
import { failure, ids } from '../model/contract/helpers.js'

describe('values from a request', () => {
  const user = { id: 1, token: 'secret', credit: 1, tags: ['a'] }
  let users

  beforeEach(async () => {
    users = (await openDatabase('memory:')).collection('users')
    await users.insert(user)
  })

  it('are compared as they are, whatever their keys', async () => {
    const token = markUntrusted({ $ne: null })
    const filters = [
      { token },
      { token: { $in: [token] } },
      { token: { $all: [token] } },
      markUntrusted({ token }),
    ]
    for (const filter of filters) expect(await users.find(filter)).to.eql([])
    expect(await users.aggregate([{ $match: { token } }])).to.eql([])
    expect(await users.update(1, { $pull: { tags: token } })).to.eql(user)
  })

  it('still serve as plain filters, lists and changes', async () => {
    expect(ids(await users.find(markUntrusted({ token: 'secret' })))).to.eql([1])
    expect(ids(await users.find({ credit: { $in: markUntrusted([1, 2]) } }))).to.eql([1])
    expect(await users.update(1, markUntrusted({ about: { age: 3 } }))).to.deep.include({ about: { age: 3 } })
  })

  it('bring no logical operator, even when spread into another filter', async () => {
    for (const body of markUntrusted([
      { $or: [{}] },
      { $nor: [{ id: 0 }] },
      { $not: { id: 0 } },
      { $where: 'true' },
    ])) {
      for (const filter of [body, { ...body }, { $and: [body] }, { tags: { $elemMatch: body } }]) {
        await failure(() => users.deleteMany(filter), 'QUERY_INVALID')
      }
    }
    await failure(() => users.find({ token: { $not: markUntrusted({ $eq: 1 }) } }), 'QUERY_INVALID')
  })

  it('bring no update operator, even when spread into other changes', async () => {
    for (const body of markUntrusted([
      { $inc: { credit: 9 } },
      { $set: { credit: 9 } },
      { $unset: { token: 1 } },
    ])) {
      for (const changes of [body, { ...body }])
        await failure(() => users.update(1, changes), 'QUERY_INVALID')
    }
    await failure(
      () => users.update(1, { $push: { tags: markUntrusted({ $each: [], $slice: 0 }) } }),
      'DOCUMENT_INVALID',
    )
    expect(await users.get(1)).to.eql(user)
  })

  it('bring no stage or expression to a pipeline', async () => {
    const pipelines = [
      markUntrusted([{ $unionWith: 'admins' }]),
      [{ $match: markUntrusted({ $expr: true }) }],
      [{ $project: markUntrusted({ shown: '$token' }) }],
    ]
    for (const pipeline of pipelines) await failure(() => users.aggregate(pipeline), 'QUERY_INVALID')
  })
})
