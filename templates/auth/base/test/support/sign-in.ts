import assert from 'node:assert/strict'
import type { TestClient } from 'waypost/testing'
import User from '../../app/models/user.js'

export const ACCOUNT = { email: 'user@example.com', password: 'only ever used in tests' }

/** Signs a client in, and makes its user first if there is none. */
export async function signIn(client: TestClient, account = ACCOUNT): Promise<User> {
  const user = (await User.findOne({ email: account.email })) ?? (await User.signUp(account))
  const response = await client.post('/sign-in', { json: account })
  assert.equal(response.status, 200)
  return user
}
