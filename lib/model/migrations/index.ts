export type { Migration, MigrationStatus } from './migration.js'
export { migrate, migrationStatus, rollback } from './runner.js'
