import { expect } from 'chai'
import { blog } from './blog.js'

const MODEL = `import { Resource, z } from 'waypost'
export class Trip extends Resource.define('trips', {
  attributes: {
    days: z.array(z.date()),
    plan: z.object({ end: z.date() }),
    stops: z.array(z.object({ name: z.string(), at: z.date() })),
  },
}) {}`

const day = (number) => `2030-01-0${number}T00:00:00.000Z`
const stop = (number) => ({ name: day(number), at: day(number) })
const TRIP = { days: [day(1), day(2)], plan: { end: day(2) }, stops: [stop(1), stop(2)] }

const CASES = [
  [{ $max: { 'plan.end': day(3) } }, { plan: { end: day(3) } }],
  [{ $min: { 'plan.end': day(3) } }, {}],
  [{ $max: { 'stops.0.at': day(3) } }, { stops: [{ name: day(1), at: day(3) }, stop(2)] }],
  [{ $addToSet: { days: day(1), stops: stop(2) } }, {}],
  [{ $addToSet: { days: { $each: [day(2), day(3)] } } }, { days: [day(1), day(2), day(3)] }],
  [{ $pull: { days: day(1) } }, { days: [day(2)] }],
  [{ $pull: { stops: { at: { $gt: day(1) } } } }, { stops: [stop(1)] }],
  [{ $pull: { stops: { name: day(1) } } }, { stops: [stop(2)] }],
  [{ $pullAll: { days: [day(1), day(2)] } }, { days: [] }],
]

describe('an update operator in plain JSON', () => {
  it('reads text as a date wherever the model declares one, and nowhere else', async () => {
    const { api } = await blog(`this.resource('trips', { resource: models.Trip })`, {
      'app/models/all.js': MODEL,
    })
    for (const [json, changed] of CASES) {
      const { id } = (await api.post('/trips', { json: TRIP })).body.trip
      const { trip } = (await api.patch(`/trips/${id}`, { json })).body
      expect(trip, JSON.stringify(json)).to.eql({ id, ...TRIP, ...changed })
    }
  })
})
