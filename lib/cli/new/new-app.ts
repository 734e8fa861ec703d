import { spawnSync } from 'node:child_process'
import { relative, resolve } from 'node:path'
import { messageOf, WaypostError } from '../../support/errors.js'
import { print, style, warn } from '../output.js'
import { gatherAnswers, type Answers, type NewOptions } from './answers.js'
import { namesOf, planApp } from './app-files.js'
import { npm } from './npm.js'
import { findOrigin, packOwnCopy } from './origin.js'

const INTERRUPTED = 130

export async function newApp(folder: string | undefined, options: NewOptions): Promise<void> {
  const answers = await gatherAnswers(folder, options)
  if (!answers) return void (process.exitCode = INTERRUPTED)
  const root = resolve(answers.folder)
  const origin = findOrigin()
  const plan = planApp(root, answers, origin)
  if (origin.kind === 'vendored') plan.create(origin.specifier.replace('file:', ''), await packOwnCopy())
  plan.apply({ dryRun: options.dryRun })
  if (options.dryRun) return

  if (options.git) startRepository(root)
  if (options.install) await install(root)
  print(`\n${style.green('Your app is ready.')} Next:\n`)
  for (const step of nextSteps(root, answers, options)) print(`  ${style.cyan(step)}`)
  print()
}

function startRepository(cwd: string): void {
  const git = (...args: string[]): boolean => spawnSync('git', args, { cwd, stdio: 'ignore' }).status === 0
  if (!git('rev-parse', '--git-dir') && !git('init'))
    warn("'git init' failed, so the app has no repository yet.")
}

async function install(cwd: string): Promise<void> {
  print(
    `\nInstalling packages. ${style.dim('Where the SQLite driver must be compiled, that takes a minute or two.')}`,
  )
  try {
    await npm(['install', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'], { cwd })
  } catch (cause) {
    const detail = `${messageOf(cause)} The app's files are in place: remove the cause, then run 'npm install' in ${cwd}.`
    throw new WaypostError('CLI_NPM_FAILED', detail, { cause })
  }
}

function nextSteps(root: string, { database }: Answers, { install }: NewOptions): string[] {
  const path = relative('.', root)
  return [
    path && `cd ${shellWord(path.startsWith('..') ? root : path.replace(/^-/, './-'))}`,
    !install && 'npm install',
    database === 'postgres' && `createdb ${namesOf(root).databaseName}`,
    'npm run dev',
  ].filter((step): step is string => Boolean(step))
}

function shellWord(text: string): string {
  if (/^[\w./:-]+$/.test(text)) return text
  return process.platform === 'win32' ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`
}
