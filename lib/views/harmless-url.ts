const SAFE_SCHEMES = new Set(['http', 'https', 'mailto', 'tel', 'sms'])
const SLASH = 47

/** The URL, or `#` if following it could run code. */
export function harmlessUrl(value: unknown): string {
  const url = typeof value === 'string' ? value : String(value ?? '#')
  if (url.charCodeAt(0) === SLASH) return url
  // Browsers skip spaces and control characters before a scheme, and tabs and line breaks inside it.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url.replace(/^[\0- ]+|[\t\n\r]/g, ''))?.[1]
  return scheme === undefined || SAFE_SCHEMES.has(scheme.toLowerCase()) ? url : '#'
}
