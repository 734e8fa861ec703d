import { Route } from 'waypost'
import User from '../../models/user.js'

export default class SignUpForm extends Route {
  override model() {
    return { user: new User() }
  }
}
