import { loadApplication, type Application } from '../../server/load-application.js'
import { loadConfig } from '../../server/load-config.js'
import type { OnFailure } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'

/** Loads the app that the command was run in, without opening its database or compiling its views. */
export async function loadForReading(onFailure?: OnFailure): Promise<Application> {
  // What the app's files print as they load must not end up in the JSON that follows.
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    const settings = await loadConfig({ root: findAppRoot() })
    return await loadApplication({ ...settings, production: false }, onFailure)
  } finally {
    process.stdout.write = write
  }
}
