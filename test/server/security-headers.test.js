import { get } from 'node:http'
import { expect } from 'chai'
import express from 'express'
import { Route } from 'waypost'
import { routesFile, serve } from '../support/app.js'
import { serveRoute } from '../support/route.js'

/** The values of the two headers as they crossed the wire, where a duplicate would show. */
async function sent(url) {
  const { headersDistinct } = (await new Promise((resolve) => get(url, { agent: false }, resolve))).resume()
  return [headersDistinct['x-frame-options'], headersDistinct['x-content-type-options']]
}

describe('a security header', () => {
  for (const [way, touch, expected] of [
    ['left alone', () => {}, ['SAMEORIGIN']],
    ['set', (response) => response.setHeader('X-Frame-Options', 'DENY'), ['DENY']],
    ['set from a Map', (response) => response.setHeaders(new Map([['x-frame-options', 'DENY']])), ['DENY']],
    [
      'given to writeHead',
      (response) => response.writeHead(200, { 'X-Frame-Options': 'DENY' }).end(),
      ['DENY'],
    ],
    ['appended to', (response) => response.appendHeader('X-Frame-Options', 'DENY'), ['SAMEORIGIN', 'DENY']],
    ['removed', (response) => response.removeHeader('X-FRAME-OPTIONS'), undefined],
    [
      'on a file',
      (response) => response.sendFile(`${response.app.config.root}/package.json`),
      ['SAMEORIGIN'],
    ],
  ]) {
    it(`goes out as it should when ${way}`, async () => {
      const { url } = await serveRoute(
        Route.extend({
          enter() {
            touch(this.response)
          },
        }),
      )
      expect(await sent(`${url}/items/1`)).to.eql([expected, ['nosniff']])
    })
  }

  it('can be read by a Route in every way', async () => {
    const ways = [
      (response) => response.get('X-Frame-Options') === 'SAMEORIGIN',
      (response) => response.hasHeader('x-frame-options'),
      (response) => 'x-frame-options' in response.getHeaders(),
      (response) => response.getHeaderNames().includes('x-frame-options'),
    ]
    const { request } = await serveRoute(
      Route.extend({
        model() {
          return ways[this.param('id')](this.response)
        },
      }),
    )
    for (const way of ways.keys()) await request.get(`/items/${way}`).expect(200, 'true')
  })

  it('can be replaced by a mounted Express app', async () => {
    globalThis.mounted = express().get('/', (_request, response) =>
      response.set('X-Frame-Options', 'DENY').end(),
    )
    const { url } = await serve({ 'app/routes.js': routesFile("this.mount('/tools', mounted)") })
    expect(await sent(`${url}/tools`)).to.eql([['DENY'], ['nosniff']])
  })
})
