import { suggest } from '../../support/suggest.js'
import type { Condition } from '../condition.js'
import { InvalidQueryError } from '../errors.js'
import { filterOn, toLiteral } from '../literal.js'
import type { Path } from '../path.js'
import { clone, isRecord, type Doc, type Value } from '../values.js'
import { isListOf, isPoint, shapesIn, toShape, verticesOf, type Point, type Shape } from './geometry.js'
import { EARTH_RADIUS_METRES, intersects, isWithin, radiansBetween, radiansTo } from './relations.js'

type Test = (shape: Shape) => boolean

/** Each area of `$geoWithin`: how it is written, and its test, or `undefined` if it is written otherwise. */
const AREAS: Record<string, [form: string, toTest: (value: Value | undefined) => Test | undefined]> = {
  $geometry: [
    'a GeoJSON Polygon or MultiPolygon whose rings end where they start',
    (value) => {
      const area = toShape(value)
      return area?.polygons.length ? (shape) => isWithin(shape, area) : undefined
    },
  ],
  $box: [
    'two opposite corners, [[x, y], [x, y]]',
    (corners) => {
      if (!isListOf(corners, isPoint) || corners.length !== 2) return undefined
      const [a, b] = corners as [Point, Point]
      return everyVertex((point) =>
        [0, 1].every((axis) => (point[axis]! - a[axis]!) * (point[axis]! - b[axis]!) <= 0),
      )
    },
  ],
  $polygon: [
    'three or more points, [[x, y], ...]',
    (corners) => {
      if (!isListOf(corners, isPoint) || corners.length < 3) return undefined
      const area = { points: [], lines: [], polygons: [[[...corners, corners[0]!] as Point[]]] }
      return (shape) => isWithin(shape, area)
    },
  ],
  $center: ['[[x, y], radius]', circle((a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]))],
  $centerSphere: ['[[longitude, latitude], radius in radians]', circle(radiansBetween)],
}

export const GEO_OPERATORS = {
  $geoWithin(path: Path, operand: unknown): Condition {
    const [name, value] = soleEntry(path, '$geoWithin', operand, Object.keys(AREAS))
    const [form, toTest] = AREAS[name]!
    return geo(
      path,
      { $geoWithin: { [name]: value! } },
      toTest(value) ?? refuse(path, `needs ${form} for ${name}.`),
    )
  },

  $geoIntersects(path: Path, operand: unknown): Condition {
    const [, value] = soleEntry(path, '$geoIntersects', operand, ['$geometry'])
    const other = toShape(value) ?? refuse(path, 'needs a GeoJSON geometry for $geometry.')
    return geo(path, { $geoIntersects: { $geometry: value! } }, (shape) => intersects(shape, other))
  },

  $near(path: Path, operand: unknown, siblings: Record<string, unknown>): Condition {
    const written = isRecord(operand) && !('type' in operand) ? operand : { $geometry: operand }
    const { $minDistance = siblings.$minDistance, $maxDistance = siblings.$maxDistance, ...rest } = written
    const [, value] = soleEntry(path, '$near', rest, ['$geometry'])
    const [centre, ...others] = toShape(value)?.points ?? []
    if (!centre || others.length > 0 || Math.abs(centre[0]) > 180 || Math.abs(centre[1]) > 90) {
      refuse(path, 'needs one point for $near, as [longitude, latitude].')
    }
    const [least, most] = [metres(path, $minDistance ?? 0), metres(path, $maxDistance ?? Number.MAX_VALUE)]
    const metresTo = (shape: Shape) => radiansTo(centre, shape) * EARTH_RADIUS_METRES
    const inRange = (distance: number) => distance >= least && distance <= most
    const near = {
      $geometry: { type: 'Point', coordinates: clone(centre) },
      $minDistance: least,
      $maxDistance: most,
    }
    return {
      ...geo(path, { $near: near }, (shape) => inRange(metresTo(shape))),
      distance: (field) => Math.min(...shapesIn(field).map(metresTo).filter(inRange)),
    }
  },
}

function geo(path: Path, operand: Doc, test: Test): Extract<Condition, { op: 'geo' }> {
  return { op: 'geo', path, operand, test: (field) => shapesIn(field).some(test) }
}

function soleEntry(
  path: Path,
  operator: string,
  operand: unknown,
  names: string[],
): [string, Value | undefined] {
  const keys = isRecord(operand) ? Object.keys(operand) : []
  const name = keys.find((key) => !names.includes(key)) ?? keys[0] ?? ''
  if (keys.length === 1 && names.includes(name)) return [name, toLiteral((operand as Doc)[name], path)]
  return refuse(path, `needs one shape for ${operator}.${suggest(keys.length === 1 ? name : '', names)}`)
}

function circle(measure: (a: Point, b: Point) => number): (value: Value | undefined) => Test | undefined {
  return (value) => {
    const [centre, radius] = Array.isArray(value) ? value : []
    if (!isPoint(centre) || typeof radius !== 'number' || radius < 0) return undefined
    return everyVertex((point) => measure(centre, point) <= radius)
  }
}

/** Enough for a convex area. */
function everyVertex(isInside: (point: Point) => boolean): Test {
  return (shape) => verticesOf(shape).every(isInside)
}

function metres(path: Path, distance: unknown): number {
  if (typeof distance === 'number' && distance >= 0) return Math.min(distance, Number.MAX_VALUE)
  return refuse(path, 'needs a number of metres, 0 or more, for $minDistance and $maxDistance.')
}

function refuse(path: Path, problem: string): never {
  throw new InvalidQueryError(`${filterOn(path)} ${problem}`)
}
