import { Route } from 'waypost'
import { currentUser } from '../../auth/current-user.js'

export default class ShowAccount extends Route {
  override model() {
    return { user: currentUser(this) }
  }
}
