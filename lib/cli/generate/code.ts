const WIDTH = 80

/** A value as source code. */
export function valueCode(value: unknown): string {
  if (value instanceof Date) return `new Date('${value.toISOString()}')`
  if (Array.isArray(value)) return listCode(value)
  if (typeof value !== 'string') return JSON.stringify(value)
  return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`
}

export function listCode(values: readonly unknown[]): string {
  return `[${values.map(valueCode).join(', ')}]`
}

export function keyCode(name: string): string {
  return /^[a-z_$][\w$]*$/i.test(name) ? name : valueCode(name)
}

/** An object of these entries, on one line if that is short. It starts on a line that is indented once. */
export function objectCode(entries: readonly string[]): string {
  const line = entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}'
  return line.length <= WIDTH ? line : `{\n${entries.map((entry) => `    ${entry},\n`).join('')}  }`
}
