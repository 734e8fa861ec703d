import { posix } from 'node:path'
import glob from 'fast-glob'
import { MODULE_EXTENSIONS } from '../../support/app-modules.js'
import { WaypostError } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'
import { FilePlan } from '../files/file-plan.js'
import { print } from '../output.js'
import { editorOf } from './edits.js'
import { GENERATORS, type GeneratorName } from './generators/index.js'
import { Project } from './project.js'
import { digestOf, ReceiptFile, type Receipt } from './receipts.js'
import type { Order, Recipe } from './recipe.js'
import { importsOf, withoutExtension } from './source/imports.js'
import { CannotEdit, Source } from './source/source.js'

export async function destroy(kind: GeneratorName, order: Order, root = findAppRoot()): Promise<void> {
  const project = await Project.open(root)
  const receiptFile = new ReceiptFile(root, kind, GENERATORS[kind].identify(order.name))
  const recorded = receiptFile.read()
  const receipt = recorded ?? receiptOf(await GENERATORS[kind].plan(project, { ...order, force: true }))

  const plan = new FilePlan(root)
  const removed = Object.keys(receipt.files).filter((path) => plan.read(path) !== undefined)
  for (const path of removed) {
    const text = plan.read(path)!
    plan.remove(path, digestOf(text) === receipt.files[path] ? text : `not ${text}`)
  }
  const edited = [...new Set(receipt.edits.map(({ file }) => file))].filter((file) =>
    revertFile(plan, file, receipt, order.force ?? false),
  )
  if (removed.length + edited.length === 0) {
    const detail = `There is nothing of \`generate ${`${kind} ${order.name}`.trim()}\` to remove. Check the name.`
    throw new WaypostError('DESTROY_NOTHING_FOUND', detail)
  }
  if (!order.force) refuseIfImported(plan, removed)

  if (!recorded && kind !== 'auth')
    print(
      'There is no record of this in .waypost/, so the files are compared with what these arguments would write.\n',
    )
  plan.apply(order)
  if (order.dryRun) return
  receiptFile.write(undefined)
  if (removed.some((path) => /^app\/(models|migrations)\//.test(path))) print('\nThe database is as it was.')
}

function receiptOf({ files, edits }: Recipe): Receipt {
  return {
    files: Object.fromEntries([...files].map(([path, text]) => [path, digestOf(text)])),
    edits,
    edited: {},
  }
}

/** Whether there was anything to take back. */
function revertFile(plan: FilePlan, file: string, { edits, edited }: Receipt, force: boolean): boolean {
  const now = plan.read(file)
  if (now === undefined) return false
  const own = edits.filter((edit) => edit.file === file)
  const snapshot = edited[file]
  const isUntouched =
    snapshot?.after === digestOf(now) && snapshot.before.includes('\r\n') === now.includes('\r\n')
  try {
    const text = isUntouched
      ? snapshot.before
      : own.reduceRight((text, edit) => editorOf(edit).remove(text, edit, force), now)
    if (text !== now) plan.edit(file, () => text)
    return text !== now
  } catch (error) {
    if (!(error instanceof CannotEdit)) throw error
    const fix = force ? 'Mend that first.' : 'Take it out yourself, or add --force.'
    throw new WaypostError(
      'DESTROY_EDITED',
      `Nothing was changed, because in ${file} ${error.message}. ${fix}`,
    )
  }
}

/** Removing a file that the rest of the app imports would stop it from starting. */
function refuseIfImported(plan: FilePlan, removed: string[]): void {
  const gone = new Map(removed.map((path) => [withoutExtension(path), path]))
  const pattern = `{app,test}/**/*.{${MODULE_EXTENSIONS.join(',')}}`
  for (const file of glob
    .sync(pattern, { cwd: plan.root, followSymbolicLinks: false, ignore: ['app/public'] })
    .sort()) {
    const targets = importedPaths(plan.read(file) ?? '').map((from) => posix.join(posix.dirname(file), from))
    const needed = targets.map((target) => gone.get(withoutExtension(target))).find(Boolean)
    if (!needed) continue
    const detail = `Nothing was changed, because ${file} imports ${needed}. Destroy or change that first, or add --force.`
    throw new WaypostError('DESTROY_STILL_USED', detail)
  }
}

function importedPaths(text: string): string[] {
  try {
    return importsOf(new Source(text))
      .map(({ source }) => source.value)
      .filter((from) => from.startsWith('.'))
  } catch {
    return []
  }
}
