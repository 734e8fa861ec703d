import { subscribe } from 'node:diagnostics_channel'
import { createApp, viewer } from 'waypost'
import { announce } from '../support/announce.js'

if (process.env.TRACED) subscribe('waypost:hook', () => {})

const app = await createApp({
  root: process.env.APP_ROOT,
  log: { requests: false, level: 'error', destination: process.stderr },
})
// Not mounted, since any middleware brings in Express' router, which is no cost of the viewer's.
if (process.env.VIEWER) viewer(app)
announce(app.listen(0, '127.0.0.1'))
