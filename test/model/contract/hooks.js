import { expect } from 'chai'
import { failure, pause } from './helpers.js'

const HOOKS = ['beforeInsert', 'afterInsert', 'beforeUpdate', 'afterUpdate', 'beforeDelete', 'afterDelete']

export function hooks(store) {
  it('runs hooks around each document of every kind of write', async () => {
    const calls = []
    const note =
      (name) =>
      async (doc, { previous }) =>
        calls.push([name, previous?.n, doc.n].filter(Boolean).join(' '))
    const things = store.collection().use(Object.fromEntries(HOOKS.map((name) => [name, note(name)])))
    await things.insert({ n: 1 })
    await things.put({ id: 2, n: 2 })
    await things.updateMany({}, { $mul: { n: 10 } })
    await things.merge(1, { n: 3 })
    await things.deleteMany({ n: 3 })
    // prettier-ignore
    expect(calls).to.eql([
      'beforeInsert 1', 'afterInsert 1', 'beforeInsert 2', 'afterInsert 2',
      'beforeUpdate 1 10', 'afterUpdate 1 10', 'beforeUpdate 2 20', 'afterUpdate 2 20',
      'beforeUpdate 10 3', 'afterUpdate 10 3', 'beforeDelete 3', 'afterDelete 3',
    ])
  })

  it('stores what a before hook alters, once it is checked', async () => {
    const slug = async (doc) => Object.assign(doc, { slug: doc.name?.toLowerCase() ?? NaN })
    const things = store
      .collection()
      .use({ beforeInsert: slug, beforeUpdate: slug, afterInsert: (doc) => delete doc.name })
    expect(await things.insert({ name: 'Io' })).to.eql({ id: 1, name: 'Io', slug: 'io' })
    await things.update(1, { name: 'Rhea' })
    await failure(() => things.insert({}), 'DOCUMENT_INVALID')
    things.use({ beforeUpdate: (doc) => (doc.id = 2) })
    await failure(() => things.update(1, {}), 'DOCUMENT_INVALID')
    expect(await things.find()).to.eql([{ id: 1, name: 'Rhea', slug: 'rhea' }])
  })

  it("undoes a write, and the hook's own writes, when a hook fails", async () => {
    const [things, audit] = [await store.filled([{ n: 1 }]), store.collection()]
    const heard = []
    things.on('change', (change) => heard.push(change))
    const sync = async (doc, { db }) => {
      await db.collection(audit.name).insert({ of: doc.id })
      await pause()
      throw new Error('the other backend is down')
    }
    things.use({ afterInsert: sync, afterUpdate: sync, afterDelete: sync })
    for (const write of [() => things.insert({}), () => things.update(1, { n: 2 }), () => things.delete(1)]) {
      expect((await failure(write)).message).to.equal('the other backend is down')
    }
    expect([await things.find(), await audit.count(), heard]).to.eql([[{ id: 1, n: 1 }], 0, []])
  })

  it('keeps timestamps', async () => {
    const things = store.collection({ timestamps: true })
    const first = await things.insert({})
    expect(first.createdAt).to.be.a('date').and.eql(first.updatedAt)
    const old = new Date(1)
    expect(await things.insert({ createdAt: old, updatedAt: old })).to.eql({
      id: 2,
      createdAt: old,
      updatedAt: old,
    })
    for (const doc of [await things.update(2, { a: 1 }), await things.put({ id: 2, updatedAt: old })]) {
      expect(doc.createdAt).to.eql(old)
      expect(doc.updatedAt).to.be.at.least(first.updatedAt)
    }
  })

  it('counts versions, and lets only one of two edits of the same version through', async () => {
    const things = store.collection({ versioned: true })
    const doc = await things.insert({})
    const edits = await Promise.allSettled([
      things.put({ ...doc, by: 'a' }),
      things.update(1, { by: 'b', version: 1 }),
    ])
    expect(
      edits.map(({ value, reason }) => value?.version ?? `${reason.code} ${reason.status}`),
    ).to.have.members([2, 'DOCUMENT_STALE 409'])
    await things.updateMany({}, { by: 'c' })
    expect(await things.put({ id: 1 })).to.eql({ id: 1, version: 4 })
  })
}
