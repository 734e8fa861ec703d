import { randomBytes } from 'node:crypto'
import { basename } from 'node:path'
import { FilePlan } from '../files/file-plan.js'
import { Templates } from '../files/templates.js'
import { ownPackage } from '../own-package.js'
import type { Answers } from './answers.js'
import type { Origin } from './origin.js'

export interface AppNames {
  /** For `package.json`: `my-app`. */
  name: string
  /** For people: `My App`. */
  title: string
  /** For PostgreSQL: `my_app`. */
  databaseName: string
}

/** Names made of the folder's letters and digits alone, so that they are plain text in any file. */
export function namesOf(root: string): AppNames {
  const words = basename(root).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['app']
  const plain = words
    .join(' ')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ['app']
  return {
    name: plain.join('-').slice(0, 214),
    title: words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join(' '),
    databaseName: plain.join('_').slice(0, 63),
  }
}

export function planApp(root: string, { api, database }: Answers, origin: Origin): FilePlan {
  const names = namesOf(root)
  const data = { ...names, api, database, origin: origin.kind }
  const plan = new FilePlan(root).create('package.json', manifest(names.name, origin))
  for (const part of ['base', api ? 'api' : 'pages'])
    plan.createAll(new Templates(`app/${part}`).renderAll(data))
  const secrets = `# For this machine only. It stays out of git.\nSECRET_KEY=${randomBytes(32).toString('hex')}\n`
  return plan.create('.env', secrets, { mode: 0o600 })
}

function manifest(name: string, { kind, specifier }: Origin): string {
  const own = ownPackage()
  const fields = {
    name,
    private: true,
    type: 'module',
    engines: own.engines,
    scripts: {
      dev: 'waypost dev',
      start: 'waypost start',
      test: 'waypost test',
      check: 'waypost check && tsc',
    },
    dependencies: { waypost: specifier },
    devDependencies: {
      '@types/node': own.dependencies['@types/node'],
      typescript: own.devDependencies.typescript,
    },
    // A git clone has to be built, by its own prepare script.
    allowScripts: { ...own.allowScripts, ...(kind === 'git' && { [specifier]: true }) },
  }
  return `${JSON.stringify(fields, null, 2)}\n`
}
