import { WaypostError } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'
import { FilePlan } from '../files/file-plan.js'
import { print } from '../output.js'
import { editorOf } from './edits.js'
import { GENERATORS, type GeneratorName } from './generators/index.js'
import { Project } from './project.js'
import { digestOf, ReceiptFile, type Receipt } from './receipts.js'
import type { Order, Recipe } from './recipe.js'
import { CannotEdit } from './source/source.js'
import { refuseIfUsed } from './still-used.js'

export async function destroy(kind: GeneratorName, order: Order, root = findAppRoot()): Promise<void> {
  const project = await Project.open(root)
  const receiptFile = new ReceiptFile(root, kind, GENERATORS[kind].identify(order.name))
  const recorded = receiptFile.read()
  const receipt = recorded ?? receiptOf(await GENERATORS[kind].plan(project, { ...order, undoing: true }))

  const plan = new FilePlan(root)
  const removed = Object.keys(receipt.files).filter((path) => plan.read(path) !== undefined)
  for (const path of removed) {
    const isIntact = digestOf(plan.read(path)!) === receipt.files[path]
    // All of an edited file's text would be lost, which the plan takes as a conflict.
    plan.remove(path, isIntact ? undefined : '')
  }
  const edited = [...new Set(receipt.edits.map(({ file }) => file))].filter((file) =>
    revertFile(plan, file, receipt, order.force ?? false),
  )
  if (removed.length + edited.length === 0) {
    const detail = `There is nothing of \`generate ${`${kind} ${order.name}`.trim()}\` to remove. Check the name.`
    throw new WaypostError('DESTROY_NOTHING_FOUND', detail)
  }
  if (!order.force) refuseIfUsed(plan, removed)

  if (!recorded && kind !== 'auth')
    print(
      'There is no record of this in .waypost/, so the files are compared with what these arguments would write.\n',
    )
  plan.alongside(receiptFile.change(undefined)).apply(order)
  if (order.dryRun) return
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
