import { Route } from 'waypost'
import { signOut } from '../../auth/current-user.js'

export default class SignOut extends Route {
  override async model() {
    await signOut(this)
    if (this.requestType() === 'json') return void this.response.status(204).end()
    this.flash('notice', 'You are signed out.')
    this.redirect(this.pathTo('session/new'))
  }
}
