import { isDeepStrictEqual } from 'node:util'
import { findAppRoot } from '../app-root.js'
import { FilePlan } from '../files/file-plan.js'
import { print, printAside, warn } from '../output.js'
import { editorOf, type Edit } from './edits.js'
import { GENERATORS, type GeneratorName } from './generators/index.js'
import { Project } from './project.js'
import { digestOf, ReceiptFile, type Receipt } from './receipts.js'
import type { Order } from './recipe.js'
import { CannotEdit } from './source/source.js'
import { refuseTwins } from './twins.js'

export async function generate(kind: GeneratorName, order: Order, root = findAppRoot()): Promise<void> {
  const project = await Project.open(root)
  const receiptFile = new ReceiptFile(root, kind, GENERATORS[kind].identify(order.name))
  const { files, edits, notes } = await GENERATORS[kind].plan(project, order)
  refuseTwins(project, files.keys())
  const receipt = receiptFile.read() ?? { files: {}, edits: [], edited: {} }

  const plan = new FilePlan(root)
  for (const [path, content] of files) {
    if (plan.read(path) !== content) receipt.files[path] = digestOf(content)
    plan.create(path, content)
  }
  const undone: [file: string, why: string, edits: Edit[]][] = []
  for (const file of new Set(edits.map((edit) => edit.file))) {
    const own = edits.filter((edit) => edit.file === file)
    try {
      editFile(plan, file, own, receipt)
    } catch (error) {
      if (!(error instanceof CannotEdit)) throw error
      undone.push([file, error.message, own])
    }
  }

  if (Object.keys(receipt.files).length + receipt.edits.length > 0)
    plan.alongside(receiptFile.change(receipt))
  plan.apply(order)
  for (const note of order.dryRun ? [] : new Set(notes)) print(`\n${note}`)
  for (const [file, why, own] of undone) {
    printAside()
    warn(`${file} was left as it is, because ${why}. Add this yourself:\n`)
    for (const edit of own) printAside(`    ${editorOf(edit).show(edit)}`)
  }
}

/** Makes all of a file's edits or none, and notes those that changed something. */
function editFile(plan: FilePlan, file: string, edits: Edit[], receipt: Receipt): void {
  const before = plan.read(file)
  if (before === undefined) throw new CannotEdit('it does not exist')
  let text = before
  const made: Edit[] = []
  for (const edit of edits) {
    const next = editorOf(edit).add(text, edit)
    if (next !== text) made.push(edit)
    text = next
  }
  plan.edit(file, () => text)
  if (made.length === 0) return
  // After a second run, the text before it is no longer the text without this generator.
  if (receipt.edits.some((edit) => edit.file === file)) delete receipt.edited[file]
  else receipt.edited[file] = { before, after: digestOf(text) }
  // An import that was there already may be for a line that is destroyed before this one.
  const kept = edits.filter((edit) => made.includes(edit) || edit.kind === 'import')
  receipt.edits.push(...kept.filter((edit) => !receipt.edits.some((old) => isDeepStrictEqual(old, edit))))
}
