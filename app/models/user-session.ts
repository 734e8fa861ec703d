import { createHash, randomBytes } from 'node:crypto'
import { belongsTo, Resource, z } from 'waypost/model'
import User from './user.js'

const LIFETIME = 30 * 24 * 60 * 60 * 1000

const digest = (text: string) => createHash('sha256').update(text).digest('base64url')

/** One signed-in device. Deleting the record signs it out. */
export default class UserSession extends Resource.define('user_sessions', {
  attributes: {
    userId: z.int(),
    // Only a digest, so that a copy of the database signs nobody in.
    tokenDigest: z.string(),
    // Ties it to one password: a sign-in that races with a change of password does not outlive it.
    passwordDigest: z.string(),
    expiresAt: z.date(),
  },
  hidden: ['tokenDigest', 'passwordDigest'],
  indexes: [{ on: ['tokenDigest'], unique: true }, { on: ['expiresAt'] }],
  timestamps: true,
}) {
  static relations = { user: belongsTo(() => User, 'userId') }

  /** Gives the new session's token. */
  static async start(user: User): Promise<string> {
    await this.deleteMany({ expiresAt: { $lte: new Date() } })
    const token = randomBytes(32).toString('base64url')
    await this.insert({
      userId: user.id,
      tokenDigest: digest(token),
      passwordDigest: digest(user.passwordHash),
      expiresAt: new Date(Date.now() + LIFETIME),
    })
    return token
  }

  static async userFor(token: string): Promise<User | undefined> {
    const session = await this.findOne({ tokenDigest: digest(token) })
    if (!session || session.expiresAt <= new Date()) return undefined
    const user = await User.get(session.userId)
    return user && digest(user.passwordHash) === session.passwordDigest ? user : undefined
  }

  static async end(token: string): Promise<void> {
    await this.deleteMany({ tokenDigest: digest(token) })
  }
}
