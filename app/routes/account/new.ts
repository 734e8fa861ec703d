import { Route } from 'waypost'
import SetupCode from '../../models/setup-code.js'
import User from '../../models/user.js'

export default class SignUpForm extends Route {
  override async model() {
    this.request.log.warn(`The setup code for the first account is ${await SetupCode.current()}`)
    return { user: new User() }
  }
}
