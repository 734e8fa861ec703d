import type { Route } from 'waypost'
import UserSession from '../models/user-session.js'
import type User from '../models/user.js'

const found = new WeakMap<Route, User | undefined>()

/** The user who is signed in, if any. It is looked up once for each request. */
export async function findUser(route: Route): Promise<User | undefined> {
  if (!found.has(route)) {
    const token = tokenOf(route)
    found.set(route, token ? await UserSession.userFor(token) : undefined)
  }
  return found.get(route)
}

/** The user that the `requireUser` step let in. Without that step it throws. */
export function currentUser(route: Route): User {
  const user = found.get(route)
  if (!user) throw new Error(`${route.path} needs the 'requireUser' step`)
  return user
}

/** Starts a fresh session: nothing from before carries over. */
export async function signIn(route: Route, user: User): Promise<void> {
  await signOut(route)
  route.session.token = await UserSession.start(user)
  found.set(route, user)
}

/** Ends the session on the server too, so that a copy of its cookie is of no use. */
export async function signOut(route: Route): Promise<void> {
  const token = tokenOf(route)
  if (token) await UserSession.end(token)
  await route.resetSession()
  found.delete(route)
}

function tokenOf(route: Route): string | undefined {
  const { token } = route.session
  return typeof token === 'string' ? token : undefined
}
