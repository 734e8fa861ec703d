const DAY = 86_400_000
const formats = new Map<string, Intl.DateTimeFormat>()

/** When the clocks of a zone showed this time: never or twice, around a change of the clocks. */
export function instantsAt(clock: number, timeZone: string): number[] {
  const offsets = new Set([offsetAt(clock - DAY, timeZone), offsetAt(clock + DAY, timeZone)])
  return [...offsets]
    .filter((offset) => offsetAt(clock - offset, timeZone) === offset)
    .map((offset) => clock - offset)
}

export function isTimeZone(name: string): boolean {
  try {
    offsetAt(0, name)
    return true
  } catch {
    return false
  }
}

function offsetAt(instant: number, timeZone: string): number {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  formats.set(timeZone, format)
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? []
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}
