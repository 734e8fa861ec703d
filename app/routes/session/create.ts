import { rateLimit, ValidationError } from 'waypost'
import { signIn } from '../../auth/current-user.js'
import { field, FormRoute } from '../../auth/form.js'
import { returnPath } from '../../auth/return-to.js'
import User from '../../models/user.js'

// One answer for both mistakes, so that it does not tell who has an account.
const WRONG = 'The email or the password is wrong'

export default class SignIn extends FormRoute {
  static override before = [
    rateLimit({ limit: 30, seconds: 5 * 60 }),
    rateLimit({ limit: 10, seconds: 5 * 60, key: (route) => field(route, 'email').trim().toLowerCase() }),
  ]
  override templatePath = 'session/new'

  override async model() {
    const user = await User.authenticate(field(this, 'email'), field(this, 'password'))
    if (!user && this.requestType() === 'json') return this.reject(401, WRONG)
    if (!user) throw new ValidationError({ base: [WRONG] })
    const location = returnPath(this)
    await signIn(this, user)
    await this.succeed('You are signed in.', location)
  }
}
