import { expect } from 'chai'
import { EVERY_TYPE, expectTestsToPass, newApp } from './workbench.js'

// The type check, `waypost check` and more kinds of app are in generated-apps.slow.js.
describe('a generated app', () => {
  it('passes its own tests, with sign-in, every type of field and a nested scaffold', async function () {
    this.timeout(120_000)
    const app = await newApp()
    for (const line of ['auth', `scaffold post ${EVERY_TYPE}`, 'scaffold posts/comment body:text'])
      await app.generate(line)
    expect(await expectTestsToPass(app)).to.equal(27)
  })
})
