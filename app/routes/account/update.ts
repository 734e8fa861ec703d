import { rateLimit, ValidationError } from 'waypost'
import { currentUser, signIn } from '../../auth/current-user.js'
import { field, FormRoute } from '../../auth/form.js'
import { verifyPassword } from '../../auth/passwords.js'

export default class ChangePassword extends FormRoute {
  static override before = [rateLimit({ limit: 10, seconds: 15 * 60, key: (route) => currentUser(route).id })]
  override templatePath = 'account/show'

  override async model() {
    const user = currentUser(this)
    if (!(await verifyPassword(field(this, 'currentPassword'), user.passwordHash)))
      throw new ValidationError({ currentPassword: ['That is not your current password'] })
    await user.changePassword(field(this, 'password'))
    await signIn(this, user)
    await this.succeed(
      'Your password is changed, and your other devices are signed out.',
      this.pathTo('account/show'),
    )
  }
}
