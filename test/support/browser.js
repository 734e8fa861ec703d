import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]

/** Starts the Chromium that `CHROMIUM` names or `PATH` holds. Without one, the test is skipped, or fails under CI. */
export function launchBrowser(context) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    NAMES.map((name) => join(folder, name)),
  )
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync)
  if (!executablePath && process.env.CI)
    throw new Error('This test needs Chromium: install it, or set CHROMIUM')
  if (!executablePath) context.skip()
  return chromium.launch({ executablePath, args: OFFLINE })
}
