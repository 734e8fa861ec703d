import { expect } from 'chai'
import { failure, ids } from './helpers.js'

const point = (...coordinates) => ({ type: 'Point', coordinates })
const line = (...coordinates) => ({ type: 'LineString', coordinates })
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates })
// prettier-ignore
const square = (from, to) => [[from, from], [to, from], [to, to], [from, to], [from, from]]

// prettier-ignore
export function geo(store) {
  let shapes
  const found = async (operators) => ids(await shapes.find({ at: operators }))

  before(async () => {
    shapes = await store.filled(Object.entries({
      pair: [1, 1], middle: point(5, 5), edge: point(10, 5), far: point(50, 50),
      diagonal: line([1, 1], [9, 9]), crossing: line([-5, 2], [15, 2]),
      small: polygon(square(1, 2)), ring: polygon(square(3, 7)), huge: polygon(square(-20, 20)),
      scattered: { type: 'MultiPoint', coordinates: [[1, 2], [60, 60]] },
      text: 'nowhere', broken: { type: 'Polygon', coordinates: [[1]] }, none: null,
    }).map(([id, at]) => ({ id, at })))
  })

  it('finds what lies within an area, edges included', async () => {
    const inside = ['pair', 'middle', 'edge', 'diagonal', 'small', 'ring']
    expect(await found({ $geoWithin: { $geometry: polygon(square(0, 10)) } })).to.eql(inside)
    expect(await found({ $geoWithin: { $box: [[10, 10], [0, 0]] } })).to.eql(inside)
    expect(await found({ $geoWithin: { $polygon: [[0, 0], [0, 5], [5, 0]] } })).to.eql(['pair', 'small'])
    expect(await found({ $geoWithin: { $center: [[7, 5], 3] } })).to.eql(['middle', 'edge'])
    expect(await found({ $geoWithin: { $centerSphere: [[50, 51], 112 / 6378.1] } })).to.eql(['far'])
    expect(await found({ $geoWithin: { $centerSphere: [[50, 51], 110 / 6378.1] } })).to.eql([])
    const islands = { type: 'MultiPolygon', coordinates: [[square(0, 2)], [square(49, 61)]] }
    expect(await found({ $geoWithin: { $geometry: islands } })).to.eql(['pair', 'far', 'small', 'scattered'])
  })

  it('leaves out what crosses, surrounds or fills a hole', async () => {
    expect(await found({ $geoWithin: { $geometry: polygon(square(0, 10), square(4, 6)) } })).to.eql(['pair', 'edge', 'small'])
    expect(await found({ $geoWithin: { $geometry: polygon(square(0, 10), square(3, 7)) } })).to.eql(['pair', 'edge', 'small'])
  })

  it('finds what intersects a geometry', async () => {
    expect(await found({ $geoIntersects: { $geometry: polygon(square(4, 6)) } })).to.eql(['middle', 'diagonal', 'ring', 'huge'])
    expect(await found({ $geoIntersects: { $geometry: line([12, 0], [12, 4]) } })).to.eql(['crossing', 'huge'])
    expect(await found({ $geoIntersects: { $geometry: point(1, 1) } })).to.eql(['pair', 'diagonal', 'small', 'huge'])
  })

  it('gives the nearest first, between distances in metres', async () => {
    const cities = await store.filled([
      { id: 'New York', at: point(-74.006, 40.7128) }, { id: 'London', at: point(-0.1276, 51.5072) },
      { id: 'Versailles', at: [2.1301, 48.8014] }, { id: 'nowhere' }, { id: 'Suva', at: point(178.44, -18.14) },
    ])
    const near = (options) => cities.find({ at: { $near: { $geometry: point(2.3522, 48.8566), ...options } } })
    expect(ids(await near())).to.eql(['Versailles', 'London', 'New York', 'Suva'])
    expect(ids(await near({ $maxDistance: 343_000 }))).to.eql(['Versailles'])
    expect(ids(await near({ $minDistance: 20_000, $maxDistance: 345_000 }))).to.eql(['London'])
    expect(ids(await near().sort('id').limit(1))).to.eql(['London'])
    expect(ids(await near().after((await near().batch(1)).next).limit(2))).to.eql(['London', 'New York'])
    expect(ids(await cities.find({ at: { $near: [-179.9, -18.14], $maxDistance: 200_000 } }))).to.eql(['Suva'])
  })

  it('refuses a shape that is not one', async () => {
    for (const operators of [
      { $geoWithin: { $circle: [] } }, { $geoWithin: { $box: [[0, 0]] } }, { $geoWithin: { $geometry: point(0, 0) } },
      { $geoIntersects: { $geometry: polygon(square(0, 1).slice(1)) } }, { $near: [0, 91] }, { $near: [0, 0], $maxDistance: '5' },
      { $maxDistance: 5 },
    ]) await failure(() => found(operators), 'QUERY_INVALID')
  })
}
