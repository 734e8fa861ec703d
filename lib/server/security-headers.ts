import { IncomingMessage, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import type { Request, Response } from 'express'
import helmet, { type HelmetOptions } from 'helmet'
import { messageOf, WaypostError } from '../support/errors.js'
import type { Settings } from './config.js'

export type HeaderSetter = (request: Request, response: Response) => void

/** Sets helmet's headers. Unless a directive is a function of the request, they are worked out just once. */
export function securityHeaders({ securityHeaders: given, production }: Settings): HeaderSetter {
  if (given === false) return () => {}
  const middleware = createHelmet(given, production)
  const run = (request: IncomingMessage, response: ServerResponse): void =>
    middleware(request, response, (error) => {
      if (error) throw error
    })
  if (hasFunction(given)) return run

  const sample = new ServerResponse(new IncomingMessage(undefined as unknown as Socket))
  run(sample.req, sample)
  const headers = Object.entries(sample.getHeaders()) as [string, string][]
  return (_request, response) => {
    for (const [name, value] of headers) response.setHeader(name, value)
  }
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
