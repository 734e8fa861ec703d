import { join } from 'node:path'
import { findModules } from '../../../support/app-modules.js'
import { pathName } from '../names.js'
import { combine, type Generator } from '../recipe.js'

const STAMP = /^\d{14}(?=-)/

export const migration: Generator = {
  identify: (name) => pathName(name).replaceAll('/', '-'),

  plan(project, order) {
    const name = this.identify(order.name)
    const names = [...findModules(join(project.root, 'app/migrations')).keys()]
    // Under a second stamp, the same migration would run twice.
    const file = names.find((one) => one.replace(STAMP, '') === `-${name}`) ?? `${nextStamp(names)}-${name}`
    return combine({ files: project.render('migration', { file, name }) })
  },
}

/** The time in UTC, or later if that is what it takes to run last. */
function nextStamp(names: string[]): number {
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  return Math.max(now, ...names.map((name) => Number(STAMP.exec(name)?.[0] ?? 0) + 1))
}
