import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon'
import { distance } from '@turf/distance'
import { segmentsOf, verticesOf, type Point, type Segment, type Shape } from './geometry.js'

/** The radius that MongoDB uses. */
export const EARTH_RADIUS_METRES = 6_378_100

export function radiansBetween(a: Point, b: Point): number {
  return distance(a, b, { units: 'radians' })
}

/** From a point to the nearest part of a shape. */
export function radiansTo(point: Point, shape: Shape): number {
  if (covers(shape, point)) return 0
  const candidates = [...shape.points, ...segmentsOf(shape).map((segment) => nearestOn(segment, point))]
  return candidates.reduce((least, other) => Math.min(least, radiansBetween(point, other)), Infinity)
}

export function intersects(a: Shape, b: Shape): boolean {
  if (verticesOf(a).some((point) => covers(b, point)) || verticesOf(b).some((point) => covers(a, point)))
    return true
  // A point is a segment of no length.
  const [ours, theirs] = [a, b].map((shape) => [
    ...segmentsOf(shape),
    ...shape.points.map((p): Segment => [p, p]),
  ])
  return ours!.some((segment) => theirs!.some((other) => touch(segment, other)))
}

/** Whether all of `shape` lies in the polygons of `area`, edges included. */
export function isWithin(shape: Shape, area: Shape): boolean {
  if (!verticesOf(shape).every((point) => covers(area, point))) return false
  const [edges, borders] = [segmentsOf(shape), segmentsOf(area)]
  if (edges.length === 0) return true
  // Between two meetings with the border, an edge is all inside or all outside.
  const staysInside = (edge: Segment) =>
    piecesOf(edge, borders).every(
      (point) => covers(area, point) || borders.some((border) => liesOn(border, point)),
    )
  if (!edges.every(staysInside)) return false
  // What is left is a polygon that surrounds or fills a hole.
  const holes = area.polygons.flatMap((rings) => rings.slice(1))
  return !holes.map(pointInside).some((point) => point && covers(shape, point) && !covers(area, point))
}

function covers({ polygons }: Shape, point: Point): boolean {
  return polygons.some((coordinates) => booleanPointInPolygon(point, { type: 'Polygon', coordinates }))
}

/** Positive on the left of the line, negative on the right. */
function side([a, b]: Segment, point: Point): number {
  return (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}

function liesOn(segment: Segment, point: Point): boolean {
  const [x, y] = along(segment, fractionNearest(segment, point))
  return Math.hypot(x - point[0], y - point[1]) < 1e-11
}

function touch(a: Segment, b: Segment): boolean {
  const cross = side(a, b[0]) * side(a, b[1]) < 0 && side(b, a[0]) * side(b, a[1]) < 0
  return cross || b.some((end) => liesOn(a, end)) || a.some((end) => liesOn(b, end))
}

/** The middle of each piece that the lines of `others` cut `segment` into. */
function piecesOf(segment: Segment, others: Segment[]): Point[] {
  const cuts = others
    .filter((other) => touch(segment, other))
    .map((other) => side(other, segment[0]) / (side(other, segment[0]) - side(other, segment[1])))
    .filter((fraction) => fraction > 0 && fraction < 1)
  const stops = [0, ...cuts.sort((a, b) => a - b), 1]
  return stops.slice(1).map((stop, index) => along(segment, (stop + stops[index]!) / 2))
}

/** Some point strictly inside a ring, found on a line across it. */
function pointInside(ring: Point[]): Point | undefined {
  const shape = { points: [], lines: [], polygons: [[ring]] }
  const [xs, ys] = [0, 1].map((axis) => [...new Set(ring.map((point) => point[axis]!))].sort((a, b) => a - b))
  const y = (ys![0]! + ys!.at(1)!) / 2
  const across: Segment = [
    [xs![0]!, y],
    [xs!.at(-1)!, y],
  ]
  return piecesOf(across, segmentsOf(shape)).find((point) => covers(shape, point))
}

function nearestOn(segment: Segment, point: Point): Point {
  // A degree of longitude is shorter away from the equator.
  const scale = Math.cos((point[1] * Math.PI) / 180)
  const flatten = ([x, y]: Point): Point => [x * scale, y]
  return along(segment, fractionNearest([flatten(segment[0]), flatten(segment[1])], flatten(point)))
}

function fractionNearest([a, b]: Segment, point: Point): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]]
  const fraction = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy)
  return Math.min(1, Math.max(0, fraction || 0))
}

function along([a, b]: Segment, fraction: number): Point {
  return [a[0] + (b[0] - a[0]) * fraction, a[1] + (b[1] - a[1]) * fraction]
}
