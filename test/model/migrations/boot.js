// What one of several processes does as it starts.
import { migrate, openDatabase, Resource, z } from 'waypost/model'

const db = await openDatabase(process.argv[2])
const step = (name) => ({ name, up: () => db.collection('runs').insert({ name }) })
const Run = Resource.define('runs', {
  attributes: { name: z.string() },
  indexes: [{ on: ['name'], unique: true }],
  search: ['name'],
})

process.send('ready')
await new Promise((resolve) => process.once('message', resolve))
const ran = await migrate(db, [step('1-a'), step('2-b')])
await db.register(Run)
const count = await Run.count()
await db.close()
process.send({ ran, count }, () => process.disconnect())
