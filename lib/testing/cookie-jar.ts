interface Cookie {
  name: string
  value: string
  path: string
  expires: number
}

/** The cookies of one site. `Secure` ones are sent too, as browsers do on localhost. */
export class CookieJar {
  readonly #cookies = new Map<string, Cookie>()

  /** Takes in the `Set-Cookie` headers of the response from `path`. */
  store(headers: readonly string[], path: string): void {
    for (const header of headers) {
      const [[name, value] = ['', ''], ...rest] = header.split(';').map(splitPair)
      const attributes = new Map(rest.map(([key, text]) => [key.toLowerCase(), text]))
      const maxAge = attributes.get('max-age')
      const expires = maxAge
        ? Date.now() + Number(maxAge) * 1000
        : Date.parse(attributes.get('expires') ?? '')
      const scope = attributes.get('path') || path.slice(0, path.lastIndexOf('/')) || '/'
      this.#cookies.set(`${name};${scope}`, { name, value, path: scope, expires })
    }
  }

  /** The `Cookie` header for a request to `path`. */
  headerFor(path: string): string {
    return this.#live()
      .filter((cookie) => path === cookie.path || path.startsWith(cookie.path.replace(/\/?$/, '/')))
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => `${name}=${value}`)
      .join('; ')
  }

  values(): Record<string, string> {
    return Object.fromEntries(this.#live().map(({ name, value }) => [name, value]))
  }

  #live(): Cookie[] {
    return [...this.#cookies.values()].filter(({ expires }) => Number.isNaN(expires) || expires > Date.now())
  }
}

function splitPair(text: string): [string, string] {
  const [name = '', ...value] = text.split('=')
  return [name.trim(), value.join('=').trim()]
}
