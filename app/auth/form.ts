import { Route, ValidationError } from 'waypost'
import User from '../models/user.js'
import { findUser } from './current-user.js'

/** A field of the body, under `user` or bare. Whatever is not text counts as blank. */
export function field(route: Route, name: string): string {
  const body = route.body<{ user?: Record<string, unknown> } & Record<string, unknown>>()
  const value = (body.user ?? body)[name]
  return typeof value === 'string' ? value : ''
}

/** Takes a form. If that is refused, it shows `templatePath` again, with the address but never a password. */
export class FormRoute extends Route {
  override async error(reason: unknown) {
    if (!(reason instanceof ValidationError) || this.requestType() === 'json') return super.error(reason)
    const user = new User({ email: field(this, 'email') })
    this.response.status(422)
    return this.html({ user, errors: reason.errors })
  }

  /** Sends a browser on with a message. Other clients get the user. */
  protected async succeed(notice: string, location: string) {
    if (this.requestType() === 'json') return this.json({ user: await findUser(this) })
    this.flash('notice', notice)
    this.redirect(location)
  }
}
