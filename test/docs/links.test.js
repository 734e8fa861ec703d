import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'chai'
import glob from 'fast-glob'
import { REPOSITORY } from '../support/app.js'

const PAGES = glob.sync(['README.md', 'bench/README.md', 'docs/**/*.md'], { cwd: REPOSITORY, absolute: true })

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```[^]*?^```$/gm, '')
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

const links = PAGES.flatMap((page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([text, path, anchor]) => ({
    label: `${page.slice(REPOSITORY.length)} ${text}`,
    target: path ? join(dirname(page), path) : page,
    anchor,
  })),
)

describe("the manual's links", () => {
  it('lead to a page and a heading that exist', () => {
    const broken = links.filter(
      ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
    )
    expect(broken.map(({ label }) => label)).to.eql([])
  })

  it('reach every page', () => {
    const reached = new Set(links.map(({ target }) => target))
    expect(PAGES.filter((page) => !page.endsWith('README.md') && !reached.has(page))).to.eql([])
  })
})
