import { InvalidArgumentError, type Command } from 'commander'
import { addCommand } from '../command.js'
import type { TestOptions } from '../run-tests.js'

export function declareTest(program: Command): void {
  addCommand(program, 'test', {
    summary: "run the app's tests with node:test",
    examples: ['test', 'test test/posts.test.ts --grep creates'],
  })
    .argument('[paths...]', 'files or folders (default: every *.test file in test/ and app/)')
    .option('-g, --grep <pattern>', 'run only the tests whose names match', pattern)
    .action(async (paths: string[], options: TestOptions) =>
      (await import('../run-tests.js')).runTests(paths, options),
    )
}

function pattern(text: string): string {
  try {
    new RegExp(text)
    return text
  } catch {
    throw new InvalidArgumentError('Give a regular expression, with a backslash before a literal bracket.')
  }
}
