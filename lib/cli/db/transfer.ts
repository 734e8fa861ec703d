import { resolve } from 'node:path'
import { Writable } from 'node:stream'
import {
  exportDocuments,
  importDocuments,
  type Collection,
  type Database,
  type ExportOptions,
  type ImportOptions,
} from '../../model/index.js'
import { migrationStatus } from '../../model/migrations/index.js'
import { describeResource } from '../../model/resource/description.js'
import type { AnyResource } from '../../model/resource/resource-class.js'
import { sessionOf } from '../../model/database.js'
import { formatPlace, WaypostError } from '../../support/errors.js'
import { nearest, suggest } from '../../support/suggest.js'
import { countOf, isUnread, print, warn } from '../output.js'
import { interruptible } from '../progress.js'
import { Project } from './project.js'
import { refuseToReplace } from './refuse-to-replace.js'

export interface ImportFlags extends Omit<ImportOptions, 'types'> {
  type?: ImportOptions['types']
  create?: boolean
}

export interface ExportFlags extends ExportOptions {
  force?: boolean
}

export async function importFile(
  name: string,
  file: string,
  { type, create, ...options }: ImportFlags,
): Promise<void> {
  const project = await Project.find()
  const { count, warnings } = await project.withModels(async (db, models) => {
    const names = await namesIn(db, models)
    const meant = !create && !names.includes(name) && nearest(name, names)
    if (meant) {
      const detail = `There is no collection '${name}'. Did you mean '${meant}'? To start a new one, add --create.`
      throw new WaypostError('CLI_UNKNOWN_COLLECTION', detail)
    }
    const target = await holderOf(name, db, models)
    return interruptible(`Importing ${name}`, (progress, signal) =>
      importDocuments(target, file === '-' ? process.stdin : file, {
        ...options,
        types: type,
        signal,
        onProgress: ({ count, bytes, totalBytes }) => progress(count, totalBytes && bytes / totalBytes),
      }),
    )
  })
  warnings.forEach((warning) => warn(warning))
  print(`Imported ${countOf(count, 'document')} into ${name}`)
}

export async function exportFile(
  name: string,
  given: string | undefined,
  { force, ...options }: ExportFlags,
): Promise<void> {
  const project = await Project.find()
  const file = given === undefined || given === '-' ? undefined : resolve(given)
  const models = await project.models()

  // An export is often the precaution before a migration, so it runs none.
  await project.withExistingDatabase(async (db) => {
    const names = await namesIn(db, models)
    if (!names.includes(name))
      throw new WaypostError(
        'CLI_UNKNOWN_COLLECTION',
        `There is no collection '${name}'.${suggest(name, names)}`,
      )
    if (file) await refuseToReplace(file, { db, force })
    // While one is pending, a model is ahead of its data: an index may not hold, and CSV would lack the old fields.
    const statuses = await migrationStatus(db, await project.migrations())
    const asStored = options.hidden !== false && statuses.some(({ state }) => state === 'pending')
    const bound = asStored ? [] : models
    await db.register(...bound)
    const source = await holderOf(name, db, bound)
    if (!file) return printExport(source, options)
    const total = await source.find().count()
    const { count } = await interruptible(`Exporting ${name}`, (progress, signal) =>
      exportDocuments(source, file, {
        ...options,
        signal,
        onProgress: ({ count }) => progress(count, count / total),
      }),
    )
    print(`Exported ${countOf(count, 'document')} to ${formatPlace({ file })}`)
  })
}

async function printExport(source: AnyResource | Collection, options: ExportOptions): Promise<void> {
  // An export ends its stream, which standard output must outlive.
  const output = new Writable({ write: process.stdout.write.bind(process.stdout) })
  await exportDocuments(source, output, options).catch((reason: Error) => {
    if (!isUnread(reason.cause)) throw reason
  })
}

async function namesIn(db: Database, models: AnyResource[]): Promise<string[]> {
  return [...new Set([...models.map((model) => describeResource(model).name), ...(await db.collections())])]
}

/** The model of a collection, or else the bare collection. */
async function holderOf(name: string, db: Database, models: AnyResource[]) {
  const model = models.find((candidate) => describeResource(candidate).name === name)
  if (model) return model
  const stored = await sessionOf(db).collection({ name, primaryKey: 'id' }).describe()
  return db.collection(name, { primaryKey: stored?.primaryKey })
}
