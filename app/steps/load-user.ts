import type { Route } from 'waypost'
import { findUser } from '../auth/current-user.js'

/** Gives views `@locals.currentUser`, which is `false` for a visitor. Unlike `state.out`, locals never reach JSON. */
export default async function loadUser(route: Route) {
  if (route.requestType() === 'html') route.response.locals.currentUser = (await findUser(route)) ?? false
}

// It turns nobody away, so `waypost check` still warns of writes that have no other step.
loadUser.guards = false
