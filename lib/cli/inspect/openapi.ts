import { openApiDocument } from '../../inspect/openapi/document.js'
import { applicationSubject } from '../../inspect/subject.js'
import { throwFirstFailure } from '../../route/endpoints.js'
import { printJson } from '../output.js'
import { loadForReading } from './load.js'

export interface OpenApiCommandOptions {
  server?: string
}

export async function printOpenApi({ server }: OpenApiCommandOptions): Promise<void> {
  const application = await loadForReading()
  // A document that silently lacked a route would pass for whole.
  throwFirstFailure(application.endpoints)
  printJson(openApiDocument(applicationSubject(application), { serverUrl: server }))
}
