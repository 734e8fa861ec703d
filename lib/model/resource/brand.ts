// Registered symbols, because a model file and the server may each have loaded a copy of Waypost.

/** On a Resource class: its `Model`. */
export const MODEL = Symbol.for('waypost.resource')

/** On a record: `true`. */
export const RECORD = Symbol.for('waypost.record')

/** On a query of records: a method that gives the query of documents under it. */
export const DOCUMENTS = Symbol.for('waypost.documents')

/** On a query of records: a method that gives the values its filters demand. */
export const EQUALITIES = Symbol.for('waypost.equalities')
