import { rateLimit } from 'waypost'
import { signIn } from '../../auth/current-user.js'
import { field, FormRoute } from '../../auth/form.js'
import { returnPath } from '../../auth/return-to.js'
import SetupCode from '../../models/setup-code.js'
import User from '../../models/user.js'

export default class SignUp extends FormRoute {
  static override before = [rateLimit({ limit: 20, seconds: 60 * 60 })]
  override templatePath = 'account/new'

  override async model() {
    // In one transaction, so that a refused form does not use up the code.
    const user = await this.db.transaction(async () => {
      await SetupCode.redeem(field(this, 'code').trim())
      return User.signUp({ email: field(this, 'email'), password: field(this, 'password') })
    })
    const location = returnPath(this)
    await signIn(this, user)
    this.response.status(201)
    await this.succeed('Welcome! Your account is ready.', location)
  }
}
