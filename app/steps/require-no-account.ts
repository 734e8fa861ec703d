import type { Route } from 'waypost'
import User from '../models/user.js'

export default async function requireNoAccount(route: Route) {
  if ((await User.count()) > 0) route.reject(403, 'This blog has its administrator, so sign-up is closed.')
}
