import { peek, revert, same, stateOf, type Row } from './record-state.js'
import { copyOf } from './validate.js'

/**
 * Runs a write of a record. If a transaction around it is undone later, the record has its changes back as unsaved.
 * Otherwise a second try would find nothing to write, and pass for a success.
 */
export function undoable<T>(record: Row, write: () => Promise<T>): Promise<T> {
  const state = stateOf(record)
  const { model, stored, validated } = state
  const { transaction } = model.binding
  if (!transaction) return write()

  const values = (): unknown[] => model.attributes.map((attribute) => copyOf(peek(record, attribute)))
  const before = values()
  let written: unknown[] | undefined
  transaction.undoLog.add(record, () => {
    if (!written) return
    const now = values()
    Object.assign(state, { stored, validated })
    for (const [index, attribute] of model.attributes.entries()) {
      // What the write did to a value goes, and what has been set since stays.
      const value = attribute.automatic || same(now[index], written[index]) ? before[index] : now[index]
      revert(record, attribute)
      if (!same(peek(record, attribute), value)) record[attribute.name] = value
    }
  })
  return write().then((result) => {
    written = values()
    return result
  })
}
