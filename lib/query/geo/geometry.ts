import { isDoc, type Value } from '../values.js'

/** `[longitude, latitude]`, or `[x, y]`. */
export type Point = [number, number]
export type Segment = [Point, Point]

/** Any GeoJSON geometry, taken apart. A polygon is its outer ring, then its holes. */
export interface Shape {
  points: Point[]
  lines: Point[][]
  polygons: Point[][][]
}

export function isPoint(value: unknown): value is Point {
  return Array.isArray(value) && (value.length === 2 || value.length === 3) && value.every(Number.isFinite)
}

function isLine(value: unknown): value is Point[] {
  return isListOf(value, isPoint) && value.length >= 2
}

function isRing(value: unknown): value is Point[] {
  return isLine(value) && value.length >= 4 && value[0]!.join() === value.at(-1)!.join()
}

function isPolygon(value: unknown): value is Point[][] {
  return isListOf(value, isRing)
}

export function isListOf<T>(value: unknown, isMember: (member: unknown) => member is T): value is T[] {
  return Array.isArray(value) && value.length > 0 && value.every(isMember)
}

/** Reads a GeoJSON geometry or a bare pair of coordinates. Anything else gives `undefined`. */
export function toShape(value: Value | undefined): Shape | undefined {
  const nothing = { points: [], lines: [], polygons: [] }
  if (isPoint(value)) return { ...nothing, points: [value] }
  if (!isDoc(value) || typeof value.type !== 'string') return undefined
  if (value.type === 'GeometryCollection') {
    const parts = Array.isArray(value.geometries) ? value.geometries.map(toShape) : []
    if (!isListOf(parts, (part): part is Shape => part !== undefined)) return undefined
    return {
      points: parts.flatMap((part) => part.points),
      lines: parts.flatMap((part) => part.lines),
      polygons: parts.flatMap((part) => part.polygons),
    }
  }
  const kind = value.type.replace(/^Multi/, '')
  const parts: unknown = kind === value.type ? [value.coordinates] : value.coordinates
  if (kind === 'Point' && isListOf(parts, isPoint)) return { ...nothing, points: parts }
  if (kind === 'LineString' && isListOf(parts, isLine)) return { ...nothing, lines: parts }
  if (kind === 'Polygon' && isListOf(parts, isPolygon)) return { ...nothing, polygons: parts }
  return undefined
}

/** The shape in a field, or the shapes in a list there. */
export function shapesIn(value: Value | undefined): Shape[] {
  const candidates = Array.isArray(value) && !isPoint(value) ? value : [value]
  return candidates.map(toShape).filter((shape) => shape !== undefined)
}

export function verticesOf({ points, lines, polygons }: Shape): Point[] {
  return [...points, ...lines.flat(), ...polygons.flat(2)]
}

export function segmentsOf({ lines, polygons }: Shape): Segment[] {
  return [...lines, ...polygons.flat()].flatMap((line) =>
    line.slice(1).map((end, index): Segment => [line[index]!, end]),
  )
}
