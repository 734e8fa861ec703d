import { InvalidArgumentError, type Command } from 'commander'
import { addCommand, oneOf, wholeNumber } from '../command.js'
import type { ExportFlags, ImportFlags } from '../db/transfer.js'

const format = oneOf('json', 'jsonl', 'keyed', 'csv')
const decimal = oneOf('.', ',')
const columnType = oneOf('string', 'number', 'integer', 'boolean', 'date', 'json')

const upkeep = () => import('../db/upkeep.js')
const transfer = () => import('../db/transfer.js')

export function declareDb(program: Command): void {
  const db = addCommand(program, 'db', {
    summary: "migrate, seed, back up and move the app's data",
    details:
      "The database is the app's own: DATABASE_URL, else the one in app/config.ts, else storage/app.db.",
    examples: ['db status', 'db import posts posts.csv'],
  })

  addCommand(db, 'migrate', {
    summary: 'run the migrations that are pending',
    examples: ['db migrate'],
  }).action(async () => (await upkeep()).migrateDatabase())
  addCommand(db, 'rollback', { summary: 'undo the latest migration', examples: ['db rollback --steps 2'] })
    .option('--steps <count>', 'how many to undo', wholeNumber(1), 1)
    .action(async ({ steps }: { steps: number }) => (await upkeep()).rollBack(steps))
  addCommand(db, 'seed', { summary: 'run app/seeds.ts, in one transaction', examples: ['db seed'] }).action(
    async () => (await upkeep()).seed(),
  )
  addCommand(db, 'status', {
    summary: 'show the collections and the migrations',
    examples: ['db status --json'],
  })
    .option('--json', 'print JSON')
    .action(async (options: { json?: boolean }) => (await import('../db/status.js')).showStatus(options))
  addCommand(db, 'backup', {
    summary: 'copy the database to a SQLite file, while the app runs',
    examples: ['db backup', 'db backup /mnt/backups/app.db --force'],
  })
    .argument('[file]', 'where to write it (default: a dated file in storage/backups/)')
    .option('-f, --force', 'replace the file if it exists')
    .action(async (file: string | undefined, options: { force?: boolean }) =>
      (await upkeep()).backUp(file, options),
    )

  declareImport(db)
  declareExport(db)
  addCommand(db, 'copy', {
    summary: 'copy everything into an empty database, with ids and indexes',
    examples: [
      'db copy postgres://localhost/my_app',
      'db copy --from sqlite:backup.db sqlite:storage/app.db',
    ],
  })
    .argument('<url>', 'the database to fill')
    .option('--from <url>', "the database to read (default: the app's)")
    .action(async (to: string, { from }: { from?: string }) => (await import('../db/copy.js')).copy(from, to))
}

function declareImport(db: Command): void {
  addCommand(db, 'import', {
    summary: 'add the documents of a JSON or CSV file, all or none',
    details: 'A collection that has a model is validated by it.',
    examples: ['db import posts posts.json', 'db import people people.csv --type born=date --date-order dmy'],
  })
    .argument('<collection>', 'the collection to add to')
    .argument('<file>', "the file to read, or '-' for standard input")
    .option('--format <name>', 'json, jsonl, keyed or csv (default: detected)', format)
    .option('--encoding <name>', 'such as windows-1251, for a file that is not Unicode')
    .option(
      '--type <field=type>',
      'string, number, integer, boolean, date or json; may be repeated',
      pairs(columnType),
    )
    .option(
      '--rename <column=field>',
      'another name, or none to leave it out; may be repeated',
      pairs((name) => name || false),
    )
    .option('--decimal <mark>', "the decimal mark: '.' or ','", decimal)
    .option('--date-order <order>', 'dmy or mdy, for dates like 01/02/2024', oneOf('dmy', 'mdy'))
    .option('--time-zone <name>', 'such as Europe/Paris, for times with no offset')
    .option('--large-integers <as>', "'string' keeps integers that a number cannot hold", oneOf('string'))
    .option('--delimiter <character>', 'CSV: what stands between cells (default: detected)')
    .option('--header-line <number>', 'CSV: the line with the column names', wholeNumber(1))
    .option('--fields <a,b>', 'CSV: the columns of a file with no header', list)
    .option('--short-rows', 'CSV: let a row end early')
    .option('--create', 'start a collection whose name is close to that of another')
    .action(async (name: string, file: string, flags: ImportFlags) =>
      (await transfer()).importFile(name, file, flags),
    )
}

function declareExport(db: Command): void {
  addCommand(db, 'export', {
    summary: 'write a collection as JSON or CSV',
    examples: ['db export posts posts.csv --fields id,title', 'db export posts | gzip > posts.jsonl.gz'],
  })
    .argument('<collection>', 'the collection to write')
    .argument('[file]', 'the file to write (default: standard output)')
    .option('--format <name>', "json, jsonl, keyed or csv (default: by the file's name, else jsonl)", format)
    .option('--fields <a,b>', 'only these fields, in this order', list)
    .option('--no-hidden', "leave out a model's hidden attributes")
    .option('--delimiter <character>', 'CSV: what stands between cells')
    .option('--decimal <mark>', "CSV: the decimal mark, '.' or ','", decimal)
    .option('--typed-header', 'CSV: name columns like born:date, so that an import needs no types')
    .option('-f, --force', 'replace the file if it exists')
    .action(async (name: string, file: string | undefined, flags: ExportFlags) =>
      (await transfer()).exportFile(name, file, flags),
    )
}

function list(text: string): string[] {
  return text.split(',').map((name) => name.trim())
}

function pairs<Value>(parse: (text: string) => Value) {
  return (text: string, earlier: Record<string, Value> = {}): Record<string, Value> => {
    const at = text.lastIndexOf('=')
    if (at < 1) throw new InvalidArgumentError("Write a name, then '=', then the value.")
    return { ...earlier, [text.slice(0, at)]: parse(text.slice(at + 1)) }
  }
}
