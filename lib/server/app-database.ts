import type { Logger } from 'pino'
import { openDatabase, type Database } from '../model/index.js'
import type { Settings } from './config.js'

/** Opens the database that the settings name. */
export function openAppDatabase({ database, root }: Settings, log: Logger): Promise<Database> {
  return openDatabase(database, { root, log })
}
