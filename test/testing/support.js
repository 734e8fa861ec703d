import { testApp } from 'waypost/testing'
import { afterTest, project } from '../support/app.js'

/** What node:test would give to a test. */
export const context = { after: afterTest }

export function testProject(files, options) {
  return testApp(context, { root: project(files), ...options })
}
