import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import glob from 'fast-glob'
import { REPOSITORY } from '../support/app.js'

function found(files, pattern) {
  const texts = glob
    .sync(files, { cwd: REPOSITORY, absolute: true })
    .map((file) => readFileSync(file, 'utf8'))
  return texts.flatMap((text) => [...text.matchAll(pattern)].map(([, code]) => code))
}

// Constants of Node, its libraries and the environment, which look like our codes.
const FOREIGN =
  /^(ERR|HPE|SQLITE|NODE|UV|WAYPOST)_|^(CSV_QUOTE_NOT_CLOSED|DATABASE_URL|SECRET_KEY|NO_COLOR|FORCE_COLOR)$/

describe('error codes', () => {
  const raised = new Set(
    found('lib/**/*.ts', /'([A-Z]+(?:_[A-Z\d]+)+)'/g).filter((code) => !FOREIGN.test(code)),
  )
  const listed = found('docs/errors/*.md', /^\| `([A-Z\d_]+)` +\|/gm)

  it('are all in the manual', () => {
    expect([...raised].filter((code) => !listed.includes(code))).to.eql([])
  })

  it('are listed only while something raises them', () => {
    expect(listed.filter((code) => !raised.has(code))).to.eql([])
  })
})
