import { Command } from 'commander'
import { addExamples } from './command.js'
import { declareConsole } from './commands/console.js'
import { declareDb } from './commands/db.js'
import { declareDestroy } from './commands/destroy.js'
import { declareGenerate } from './commands/generate.js'
import { declareCheck, declareOpenApi, declareRoutes, declareTypes } from './commands/inspect.js'
import { declareNew } from './commands/new.js'
import { declareDev, declareStart } from './commands/serve.js'
import { declareTest } from './commands/test.js'
import { style } from './output.js'
import { ownPackage } from './own-package.js'

// Each of these only declares a command, and imports its work when it runs: `--help` loads no framework.
const COMMANDS: ((program: Command) => void)[] = [
  // Making an app
  declareNew,
  declareGenerate,
  declareDestroy,

  // Running it
  declareDev,
  declareStart,
  declareTest,

  // Reading it
  declareRoutes,
  declareCheck,
  declareTypes,
  declareOpenApi,

  // Its data
  declareDb,
  declareConsole,
]

export function createProgram(): Command {
  const program = new Command('waypost')
    .description('Create, run and look after a Waypost app.')
    .version(ownPackage().version, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'show this help')
    .helpCommand('help [command]', "show a command's help")
    .enablePositionalOptions()
    .configureHelp({ styleTitle: style.bold, styleSubcommandText: style.cyan, styleOptionText: style.cyan })
    .configureOutput({ getOutHasColors: () => true, getErrHasColors: () => process.stderr.isTTY })
    .showHelpAfterError("Run 'waypost --help' for the commands.")
    .exitOverride()
  for (const declare of COMMANDS) declare(program)
  return addExamples(program, ['new my-app', 'generate scaffold post title:string body:text', 'dev'])
}
