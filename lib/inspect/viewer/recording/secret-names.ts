import { describeResource, isResource } from '../../../model/resource/description.js'
import type { RouteRecord } from '../../../routing/route-record.js'

// Found anywhere in a name, once it has lost its case and punctuation.
const FRAGMENTS =
  /passw|passphrase|passcode|secret|token|cookie|session|credential|authorization|authentication|signature|csrf|xsrf|(api|access|private)key|cardnumber|creditcard/
// Too short for that: `pin` is in `shipping`, and `auth` in `author`.
const WORDS = new Set('pass pwd pin otp totp jwt auth sid sig key salt hash digest cvv cvc ssn'.split(' '))

/** Tells whether a field, parameter or header holds a secret. It may be a path: `user[password]`, `user.password`. */
export function isSecretName(name: string, more: ReadonlySet<string>): boolean {
  const words = name
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, ' ')
    .toLowerCase()
    .split(/[^a-z]+/)
  return (
    FRAGMENTS.test(words.join('')) ||
    words.some((word) => WORDS.has(word)) ||
    [name, ...name.split(/[.[\]]/)].some((part) => more.has(plainName(part)))
  )
}

/** The same for `resetCode`, `reset_code` and `Reset-Code`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '')
}

/** The hidden attributes of these models, of those that the routes name, and of all that they relate to. */
export function hiddenAttributes(models: readonly unknown[], routes: readonly RouteRecord[]): string[] {
  const mapped = routes.map((record) => record.kind === 'route' && record.resource)
  const resources = new Set([...models, ...mapped].filter(isResource))
  const names: string[] = []
  for (const resource of resources) {
    const { attributes, relations } = describeResource(resource)
    for (const { name, hidden } of attributes.values()) if (hidden) names.push(name)
    for (const relation of relations.values()) resources.add(relation.target)
  }
  return names
}
