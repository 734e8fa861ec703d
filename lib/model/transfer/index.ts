export { copyDatabase } from './copy-database.js'
export { exportDocuments } from './export-documents.js'
export { importDocuments } from './import-documents.js'
export type {
  ColumnType,
  CopyOptions,
  CopyResult,
  ExportOptions,
  ImportOptions,
  ImportResult,
  TransferFormat,
} from './options.js'
