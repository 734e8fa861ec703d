import { randomBytes } from 'node:crypto'
import { Resource, ValidationError, z } from 'waypost/model'

/** Goes only to the server's log, so whoever knows it runs this copy of the blog. */
export default class SetupCode extends Resource.define('setup_codes', {
  attributes: { code: z.string() },
  hidden: ['code'],
}) {
  static async current() {
    const { code } =
      (await this.findOne({})) ?? (await this.insert({ code: randomBytes(10).toString('hex') }))
    return code
  }

  static async redeem(code: string) {
    if (!(await this.findOne({ code }))) throw new ValidationError({ code: ['That is not the setup code'] })
    await this.deleteMany({})
  }
}
