import type { Route } from 'waypost'
import { findUser } from '../auth/current-user.js'
import { rememberPage } from '../auth/return-to.js'

/** Lets in only those who are signed in. After it, `currentUser(route)` gives the user. */
export default async function requireUser(route: Route) {
  // No cache, and no Back button, shows the answer after sign-out.
  route.response.set('Cache-Control', 'no-store')
  if (await findUser(route)) return
  if (route.requestType() === 'json') return route.reject(401, 'Sign in to continue')
  rememberPage(route)
  route.flash('alert', 'Sign in to continue.')
  route.redirect(route.pathTo('session/new'))
}
