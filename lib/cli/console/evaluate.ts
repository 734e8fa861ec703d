import { Session } from 'node:inspector/promises'
import type { Runtime } from 'node:inspector'

const HANDOVER = 'waypost.console.result'

/** Runs a script as a prompt would: `await` works at the top, and the last value is the result. Only V8's inspector offers both. */
export async function evaluate(script: string): Promise<unknown> {
  const session = new Session()
  session.connect()
  try {
    // Node's types do not list replMode.
    const parameters = {
      expression: script,
      replMode: true,
      awaitPromise: true,
    } as Runtime.EvaluateParameterType
    const { result, exceptionDetails } = await session.post('Runtime.evaluate', parameters)
    const { value } = await fetchValue(session, exceptionDetails?.exception ?? result)
    if (exceptionDetails) throw value
    return await value
  } finally {
    session.disconnect()
  }
}

/** The value that the inspector's handle stands for, boxed so that a promise stays one. */
async function fetchValue(
  session: Session,
  { objectId, value, unserializableValue }: Runtime.RemoteObject,
): Promise<{ value: unknown }> {
  const { result: global } = await session.post('Runtime.evaluate', { expression: 'globalThis' })
  await session.post('Runtime.callFunctionOn', {
    objectId: global.objectId,
    functionDeclaration: `function (value) { this[Symbol.for('${HANDOVER}')] = value }`,
    arguments: [{ objectId, value, unserializableValue }],
  })
  return { value: Reflect.get(globalThis, Symbol.for(HANDOVER)) }
}
