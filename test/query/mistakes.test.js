import { expect } from 'chai'
import { openDatabase } from 'waypost/model'
import { failure } from '../model/contract/helpers.js'

class Opaque {
  #id = 1
  get id() {
    return this.#id
  }
}

const endless = {}
endless.$and = [endless]

// prettier-ignore
const MISTAKES = [
  [(c) => c.find({ age: { $gtt: 1 } }), /'age' has the unknown operator \$gtt\. Did you mean '\$gte?'/],
  [(c) => c.find({ $gt: 1 }), /Put it under a field/],
  [(c) => c.find({ age: { $gt: undefined } }), /'age' has undefined for \$gt/],
  [(c) => c.find({ $or: [{ a: { b: [undefined] } }] }), /'a' holds undefined/],
  [(c) => c.find({ age: NaN }), /holds NaN/],
  [(c) => c.find({ age: { $gt: 1, unit: 'y' } }), /mixes operators with the field 'unit'/],
  [(c) => c.find({ age: { $in: 1 } }), /needs a list for \$in/],
  [(c) => c.find({ age: { $exists: 'false' } }), /true or false/],
  [(c) => c.find({ age: { $mod: [0, 1] } }), /other than 0/],
  [(c) => c.find({ age: { $type: 'strng' } }), /Did you mean 'string'/],
  [(c) => c.find({ name: { $regex: '(' } }), /not a valid pattern/],
  [(c) => c.find({ name: { $options: 'i' } }), /without \$regex/],
  [(c) => c.find({ $or: [] }), /at least one filter/],
  [(c) => c.find({ $where: 'true' }), /needs a function/],
  [(c) => c.find({ 'a..b': 1 }), /not a field path/],
  [(c) => c.find(endless), /nested 100 levels/],
  [(c) => c.deleteMany(new Opaque()), /not an Opaque/],
  [(c) => c.findOne(), /Use \{\} to match every document/],
  [(c) => c.find({}, { password: 0 }), /Chain select/],
  [(c) => c.findOne({}, { password: 0 }), /takes only a filter/],
  [(c) => c.updateMany({}, {}, { upsert: true }), /use updateOne/],
  [(c) => c.find().sort({ a: 2 }), /1, -1, 'asc' or 'desc'/],
  [(c) => c.find().limit('5'), /limit must be a whole number from 0, not a string/],
  [(c) => c.find().page(0), /page number must be a whole number from 1/],
  [(c) => c.find().select('a', '-b'), /not both/],
  [(c) => c.update(1, { $icn: { a: 1 } }), /Did you mean '\$inc'/],
  [(c) => c.update(1, { $inc: { a: '1' } }), /\$inc on 'a' takes a number, not a string/],
  [(c) => c.update(1, { $inc: { a: 1 }, b: 2 }), /Put it in \$set/],
  [(c) => c.update(1, { $set: { 'a.b': 1, 'a-b': 1 }, $unset: { a: 1 } }), /'a' and 'a\.b' overlap/],
  [(c) => c.update(1, { $push: { list: { $each: [], $sort: 1 } } }), /not \$sort/],
  [(c) => c.update(1, { 'list.999999999': 1 }), /far past the end/],
  [(c) => c.aggregate([{ $set: { 'list.constructor.prototype.0': 1 } }]), /cannot pass through/],
  [(c) => c.ensureIndex([]), /at least one field/],
  [(c) => c.ensureIndex('a', { unique: true, search: true }), /one of unique, search and terms/],
  [(c) => c.ensureIndex('list', { terms: () => 'word' }), /must return a list/],
]

describe('a mistake in a query', () => {
  let things
  before(async () => {
    things = (await openDatabase('memory:')).collection('things')
    await things.insert({ list: [] })
  })

  it('is refused with its cause, and changes nothing', async () => {
    for (const [call, message] of MISTAKES) {
      const error = await failure(() => call(things), 'QUERY_INVALID')
      expect(error.message).to.match(message)
      expect(error.status).to.equal(400)
    }
    expect(await things.find()).to.eql([{ id: 1, list: [] }])
  })

  it('cannot reach a prototype through a pipeline', async () => {
    const stages = ['__proto__.polluted', 'constructor.prototype.polluted', 'toString.polluted'].flatMap(
      (path) => [
        { $set: { [path]: 1 } },
        { $project: { [path]: { $literal: 1 } } },
        { $unwind: { path: '$list', includeArrayIndex: path, preserveNullAndEmptyArrays: true } },
      ],
    )
    await Promise.allSettled(
      [...stages, { $unset: 'constructor.prototype.valueOf' }].map((stage) => things.aggregate([stage])),
    )
    expect([{}.polluted, {}.toString.polluted, typeof {}.valueOf]).to.eql([undefined, undefined, 'function'])
  })
})
