import { testApp } from 'waypost/testing'
import { afterTest, REPOSITORY } from '../support/app.js'

export const LATEST = '/posts/one-map-for-everything'
export const DRAFT_ID = 10
export const ACCOUNT = { email: 'admin@example.com', password: 'only ever used in tests' }

/** The example with its seeds, on SQLite. `setupCode()` reads the code from its log, as its owner would. */
export async function serveBlog(options) {
  const messages = []
  const log = { requests: false, destination: { write: (line) => messages.push(JSON.parse(line).msg) } }
  const blog = await testApp({ root: REPOSITORY, seed: true, database: 'sqlite:', log, ...options })
  afterTest(() => blog.close())
  const setupCode = () =>
    messages
      .findLast((message) => message.includes('setup code'))
      .split(' ')
      .at(-1)
  return { ...blog, setupCode }
}

/** Makes the first account, and gives a client that is signed in to it. */
export async function setUpAdmin({ newClient, setupCode }) {
  const admin = newClient()
  const form = await admin.get('/admin')
  await admin.submit(form, { user: { ...ACCOUNT, code: setupCode() } })
  return admin
}

/** Shorthands for what a person does on a Playwright page. */
export function visitorOf(page) {
  return {
    follow: (name) => page.getByRole('link', { name, exact: true }).first().click(),
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
    async fill(fields) {
      for (const [label, value] of Object.entries(fields))
        await page.getByLabel(label, { exact: true }).fill(value)
    },
  }
}
