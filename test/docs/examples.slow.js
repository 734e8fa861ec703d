import { symlinkSync } from 'node:fs'
import { join, relative } from 'node:path'
import { expect } from 'chai'
import glob from 'fast-glob'
import ts from 'typescript'
import { project, REPOSITORY } from '../support/app.js'
import { codeBlocks } from '../support/manual.js'

// The tutorial is checked by running it.
const PAGES = glob.sync(['README.md', 'docs/**/*.md'], { cwd: REPOSITORY, ignore: ['docs/tutorial.md'] })

const OPTIONS = {
  ...{ strict: true, noEmit: true, skipLibCheck: true, allowImportingTsExtensions: true, types: ['node'] },
  ...{
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
  },
}

/** Each example is a module of its own. One that names a file is put there, for the others on its page to import. */
function examplesOf(page) {
  const files = {}
  for (const { language, tag, code, path, line } of codeBlocks(page)) {
    if (language !== 'ts' || tag === 'fragment') continue
    const name = path && path in files ? path.replace(/\.ts$/, `-line-${line}.ts`) : path
    files[name ?? `line-${line}.ts`] = code
  }
  return Object.entries(files).map(([name, code]) => [join(page, name), code])
}

describe("the manual's examples", () => {
  it('compile in strict mode', () => {
    const examples = PAGES.flatMap(examplesOf)
    const root = project(Object.fromEntries(examples))
    for (const name of ['@types', 'express'])
      symlinkSync(join(REPOSITORY, 'node_modules', name), join(root, 'node_modules', name))
    const program = ts.createProgram(
      examples.map(([name]) => join(root, name)),
      { ...OPTIONS, typeRoots: [join(root, 'node_modules/@types')] },
    )
    const faults = ts
      .getPreEmitDiagnostics(program)
      .map(
        ({ file, messageText }) =>
          `${relative(root, file?.fileName ?? root)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
      )
    expect(examples.length).to.be.above(20)
    expect(faults).to.eql([])
  })
})
