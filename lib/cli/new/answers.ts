import { readdirSync, statSync } from 'node:fs'
import { messageOf, WaypostError } from '../../support/errors.js'

export interface NewOptions {
  database?: 'sqlite' | 'postgres'
  api?: boolean
  install: boolean
  git: boolean
  yes?: boolean
  dryRun?: boolean
}

export interface Answers {
  folder: string
  database: 'sqlite' | 'postgres'
  api: boolean
}

// What a fresh clone of an empty repository may hold.
const HARMLESS = ['.git', '.DS_Store']

/** What to make: from the command line, then from questions if there is someone to ask. `undefined` if they cancel. */
export async function gatherAnswers(
  folder: string | undefined,
  options: NewOptions,
): Promise<Answers | undefined> {
  if (folder) checkFolder(folder)
  if (!options.yes && process.stdin.isTTY && process.stdout.isTTY) return ask(folder, options)
  if (!folder)
    throw new WaypostError('CLI_NO_FOLDER', "Name a folder for the app, as in 'waypost new my-app'.")
  return { folder, database: options.database ?? 'sqlite', api: options.api ?? false }
}

async function ask(given: string | undefined, options: NewOptions): Promise<Answers | undefined> {
  const { cancel, intro, isCancel, outro, select, text } = await import('@clack/prompts')
  const leave = (): undefined => void cancel('Nothing was made.')
  intro('A new Waypost app')

  const folder =
    given ||
    (await text({
      message: 'Which folder?',
      placeholder: 'my-app',
      defaultValue: 'my-app',
      validate: (value) => objectionTo(value || 'my-app'),
    }))
  if (isCancel(folder)) return leave()

  const api =
    options.api ??
    (await select({
      message: 'What does it serve?',
      options: [
        { value: false, label: 'Pages and JSON', hint: 'with a layout and a stylesheet' },
        { value: true, label: 'JSON only' },
      ],
    }))
  if (isCancel(api)) return leave()

  const database =
    options.database ??
    (await select<Answers['database']>({
      message: 'Which database?',
      options: [
        { value: 'sqlite', label: 'SQLite', hint: 'nothing to set up, and you can move later' },
        { value: 'postgres', label: 'PostgreSQL', hint: 'to run on several machines' },
      ],
    }))
  if (isCancel(database)) return leave()

  outro(`Making ${folder}`)
  return { folder, api, database }
}

function objectionTo(folder: string): string | undefined {
  try {
    checkFolder(folder)
  } catch (reason) {
    return messageOf(reason)
  }
}

function checkFolder(folder: string): void {
  const found = statSync(folder, { throwIfNoEntry: false })
  if (!found || (found.isDirectory() && readdirSync(folder).every((name) => HARMLESS.includes(name)))) return
  const state = found.isDirectory() ? 'is not empty' : 'is a file'
  throw new WaypostError('CLI_FOLDER_NOT_EMPTY', `'${folder}' ${state}. Name a new or empty folder.`)
}
