// Registered symbols, because a model file and the server may each have loaded a copy of Waypost.

/** On a Resource class: its `Model`. */
export const MODEL = Symbol.for('waypost.resource')

/** On a record: `true`. */
export const RECORD = Symbol.for('waypost.record')
