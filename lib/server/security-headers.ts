import type { ServerResponse } from 'node:http'
import helmet, { type HelmetOptions } from 'helmet'
import { messageOf, WaypostError } from '../support/errors.js'
import type { Settings } from './config.js'
import { blankResponse, fixedHeaders, type FixedHeaders } from './fixed-headers.js'

/** Helmet's headers. Unless a directive is a function of the request, they are worked out just once. */
export function securityHeaders(
  { securityHeaders: given, production }: Settings,
  prototype: ServerResponse,
): FixedHeaders {
  if (given === false) return { set() {}, defer() {} }
  const middleware = createHelmet(given, production)
  const set = (response: ServerResponse): void =>
    middleware(response.req, response, (error) => {
      if (error) throw error
    })
  if (hasFunction(given)) return { set, defer: set }

  const sample = blankResponse()
  set(sample)
  return fixedHeaders(new Map(Object.entries(sample.getHeaders() as Record<string, string>)), prototype)
}

function createHelmet(given: HelmetOptions, production: boolean): ReturnType<typeof helmet> {
  const defaults: HelmetOptions = {
    // Upgrading would break every stylesheet of an app that is served over plain HTTP.
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
    // With no-referrer, browsers send `Origin: null` on the site's own forms.
    referrerPolicy: { policy: 'same-origin' },
    // Pinning localhost to HTTPS would lock a developer out of every other project.
    strictTransportSecurity: production,
  }
  const policy = given.contentSecurityPolicy
  const upgrades =
    typeof policy === 'object' &&
    Object.keys(policy.directives ?? {}).some((name) => /^upgrade-?insecure/i.test(name))
  const merged = typeof policy === 'object' &&
    !upgrades && {
      contentSecurityPolicy: {
        ...policy,
        directives: { ...policy.directives, upgradeInsecureRequests: null },
      },
    }
  try {
    return helmet({ ...defaults, ...given, ...merged } as HelmetOptions)
  } catch (cause) {
    throw new WaypostError('CONFIG_INVALID', `The setting 'securityHeaders' is wrong: ${messageOf(cause)}`, {
      cause,
    })
  }
}

function hasFunction(value: unknown): boolean {
  return (
    typeof value === 'function' ||
    (typeof value === 'object' && value !== null && Object.values(value).some(hasFunction))
  )
}
