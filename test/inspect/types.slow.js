import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import ts from 'typescript'
import { defineRoutes } from 'waypost'
import { writeTypes } from '../../dist/inspect/types/write-types.js'
import { project, REPOSITORY } from '../support/app.js'

const OPTIONS = {
  strict: true,
  noUncheckedIndexedAccess: true,
  noImplicitOverride: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  typeRoots: [join(REPOSITORY, 'node_modules/@types')],
  types: ['node'],
}

const map = defineRoutes(function () {
  this.get('/', 'home')
  this.resource('posts', (posts) => posts.resource('comments'))
  this.get('/tags')
  this.get('/tags/:name')
  this.get('/odd/*rest', 'odd', { as: 'it\'s "odd"' })
})

const sample = (name) => readFileSync(new URL(`types/${name}`, import.meta.url), 'utf8')

describe('the types of routes', function () {
  this.timeout(120_000)
  // Parsing the libraries is most of the work, so the programs share it.
  const parsed = new Map()
  after(() => parsed.clear())

  function faultsIn(root, ...names) {
    const host = ts.createCompilerHost(OPTIONS)
    const { getSourceFile } = host
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone
    host.getSourceFile = (file, ...rest) =>
      parsed.get(file) ?? parsed.set(file, getSourceFile(file, ...rest)).get(file)
    const files = names.map((name) => join(root, name))
    const program = ts.createProgram(files, OPTIONS, host)
    const faults = files.flatMap((file) => [
      ...program.getSyntacticDiagnostics(program.getSourceFile(file)),
      ...program.getSemanticDiagnostics(program.getSourceFile(file)),
    ])
    return faults.map((fault) => ts.formatDiagnostic(fault, host))
  }

  it('compiles right links and params, and no wrong ones', async () => {
    const root = project({ 'app/typed.ts': sample('typed.ts') })
    await writeTypes({ settings: { root }, map })
    expect(faultsIn(root, 'app/typed.ts', '.waypost/types.d.ts')).to.eql([])
  })

  it('compiles any name in an app that has no generated file', () => {
    expect(faultsIn(project({ 'app/untyped.ts': sample('untyped.ts') }), 'app/untyped.ts')).to.eql([])
  })
})
