import { Route } from 'waypost'
import User from '../../models/user.js'

export default class SignInForm extends Route {
  override async enter() {
    if ((await User.count()) > 0) return
    this.flash('alert', 'There is no account to sign in to yet.')
    this.redirect(this.pathTo('account/new'))
  }

  override model() {
    return { user: new User() }
  }
}
