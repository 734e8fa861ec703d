import { hasMany, Resource, z } from 'waypost/model'
import { hashPassword, verifyPassword } from '../auth/passwords.js'
import UserSession from './user-session.js'

export default class User extends Resource.define('users', {
  attributes: {
    email: z.string().trim().toLowerCase().max(254).check(z.email()),
    passwordHash: z.string(),
  },
  hidden: ['passwordHash'],
  indexes: [{ on: ['email'], unique: true }],
  timestamps: true,
}) {
  static relations = { sessions: hasMany(() => UserSession, 'userId', { onDelete: 'cascade' }) }

  static async signUp({ email, password }: { email: string; password: string }): Promise<User> {
    return this.insert({ email, passwordHash: await hashPassword(password) })
  }

  /** Takes about as long for an unknown address as for a wrong password. */
  static async authenticate(email: string, password: string): Promise<User | undefined> {
    const address = z.email().safeParse(email.trim().toLowerCase())
    const user = address.success ? await this.findOne({ email: address.data }) : undefined
    return (await verifyPassword(password, user?.passwordHash)) ? user : undefined
  }

  /** Also ends all of the user's sessions. */
  async changePassword(password: string): Promise<void> {
    await this.update({ passwordHash: await hashPassword(password) })
    await UserSession.deleteMany({ userId: this.id })
  }
}
