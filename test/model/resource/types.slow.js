import { expect } from 'chai'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const folder = fileURLToPath(new URL('types', import.meta.url))

describe('the types of a Resource', function () {
  this.timeout(120_000)
  let program

  before(() => {
    const { config } = ts.readConfigFile(`${folder}/tsconfig.json`, ts.sys.readFile)
    const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder)
    program = ts.createProgram(fileNames, options)
  })

  after(() => (program = undefined))

  function faultsIn(name) {
    const file = program.getSourceFile(`${folder}/${name}`)
    return program.getSemanticDiagnostics(file).map(({ start, messageText }) => {
      const { line } = file.getLineAndCharacterOfPosition(start)
      return `${name}:${line + 1} ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
    })
  }

  it('compiles models whose relations refer to each other', () => expect(faultsIn('blog.ts')).to.eql([]))
  it('infers records, filters, changes and includes', () => expect(faultsIn('accepted.ts')).to.eql([]))
  it('does not compile a misspelt name or a wrong value', () => expect(faultsIn('refused.ts')).to.eql([]))
})
