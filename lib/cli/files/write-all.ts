import fs from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { formatPlace, messageOf, WaypostError } from '../../support/errors.js'

/** A file's content before and after, where `undefined` is no file. */
export interface FileChange {
  file: string
  before: string | undefined
  after: string | Buffer | undefined
  mode?: number
}

type Undo = () => void

/**
 * Makes every change, or none. New content is first written beside its place and old files are only moved
 * aside, so that a full disk can spoil nothing and undoing takes no room.
 */
export function writeAll(root: string, all: readonly FileChange[]): void {
  const changes = all.filter(({ before, after }) => before !== after)
  const undos: Undo[] = []
  let current = root
  try {
    for (const change of changes) {
      current = change.file
      stage(change, undos)
    }
    for (const { file, before, after } of changes) {
      current = file
      if (before !== undefined) move(file, beside(file, 'old'), undos)
      if (after !== undefined) move(beside(file, 'new'), file, undos)
    }
  } catch (cause) {
    for (const undo of undos.reverse()) undo()
    const detail = `Nothing was changed, because ${formatPlace({ file: current })} cannot be written: ${messageOf(cause).split(',')[0]}.`
    throw new WaypostError('CLI_WRITE_FAILED', detail, { cause })
  }
  for (const { file } of changes) fs.rmSync(beside(file, 'old'), { force: true })
  for (const { file, after } of changes) if (after === undefined) removeEmptyFolders(root, dirname(file))
}

function stage({ file, before, after, mode }: FileChange, undos: Undo[]): void {
  if (after === undefined) return
  const made = fs.mkdirSync(dirname(file), { recursive: true })
  if (made) undos.push(() => fs.rmSync(made, { recursive: true }))
  const staged = beside(file, 'new')
  undos.push(() => fs.existsSync(staged) && fs.rmSync(staged))
  fs.writeFileSync(staged, after, {
    mode: mode ?? (before === undefined ? undefined : fs.statSync(file).mode),
  })
}

function move(from: string, to: string, undos: Undo[]): void {
  fs.renameSync(from, to)
  undos.push(() => fs.renameSync(to, from))
}

function beside(file: string, role: 'old' | 'new'): string {
  return join(dirname(file), `.${basename(file)}.${process.pid}.${role}`)
}

function removeEmptyFolders(root: string, start: string): void {
  for (let folder = start; folder.length > root.length; folder = dirname(folder)) {
    if (!fs.existsSync(folder)) continue
    if (fs.lstatSync(folder).isSymbolicLink() || fs.readdirSync(folder).length > 0) return
    fs.rmdirSync(folder)
  }
}
