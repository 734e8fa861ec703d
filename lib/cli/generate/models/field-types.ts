/** For each type of field: its schema, and what that ends with when the field is not `:optional`. */
export const FIELD_TYPES = {
  string: { schema: 'z.string().trim().min(1).max(255)' },
  text: { schema: 'z.string().trim().min(1).meta({ long: true })' },
  integer: { schema: 'z.int()' },
  number: { schema: 'z.number()' },
  boolean: { schema: 'z.boolean()', otherwise: '.default(false)' },
  date: { schema: 'z.iso.date()' },
  datetime: { schema: 'z.date()' },
  email: { schema: 'z.email()' },
  url: { schema: 'z.httpUrl()' },
  list: { schema: 'z.array(z.string())', otherwise: '.default([])' },
  json: { schema: 'z.json()', otherwise: '.optional()' },
  enum: { schema: 'z.enum' },
  references: { schema: 'z.int()' },
} satisfies Record<string, { schema: string; otherwise?: string }>

export type FieldType = keyof typeof FIELD_TYPES

/** What other frameworks call them. */
export const TYPE_ALIASES: Record<string, FieldType> = {
  int: 'integer',
  float: 'number',
  decimal: 'number',
  bool: 'boolean',
  timestamp: 'datetime',
  belongs_to: 'references',
}
