import { blog, MODELS } from './blog.js'

const THING = `${MODELS}
export class Thing extends Resource.define('things', {
  attributes: {
    name: z.string().min(2).max(40).meta({ title: 'Full name', description: 'As printed' }),
    body: z.string().meta({ long: true }).default(''),
    lines: z.string().optional(),
    email: z.email().optional(),
    day: z.iso.date().optional(),
    count: z.int().min(1).max(9).default(1),
    price: z.number().nullable().default(null),
    done: z.boolean().default(true),
    agreed: z.boolean().nullable().default(null),
    at: z.date().optional(),
    size: z.enum(['small', 'extra_large']).default('small'),
    colours: z.array(z.enum(['red', 'green'])).default([]),
    tags: z.array(z.string().min(2)).default([]),
    address: z.object({ city: z.string().min(1), flat: z.boolean().default(false) }).optional(),
    links: z.array(z.object({ url: z.string(), seen: z.date() })).default([]),
    extra: z.json().optional(),
    ownerId: z.int().optional(),
    score: z.int().default(0),
    secret: z.string().default('classified'),
  },
  readonly: ['score'], hidden: ['secret'], versioned: true,
}) {
  static relations = { owner: belongsTo(() => User, 'ownerId') }
}`

export const FULL = {
  name: "\"><b>Ann</b> & 'é'",
  body: '\nFirst\n\n</textarea> last\n',
  lines: 'one\ntwo',
  email: 'ann@example.com',
  day: '2030-02-03',
  count: 3,
  price: 0.1,
  done: false,
  agreed: false,
  at: new Date('2030-03-31T01:30:07.250Z'),
  size: 'extra_large',
  colours: ['red', 'green'],
  tags: ['a, b', '007'],
  address: { city: 'Oslo', flat: true },
  links: [{ url: '', seen: new Date(5) }],
  extra: { list: [1, null, ''] },
  ownerId: 2,
}

/** An app with a model that has every kind of attribute, and forms that hold these fields. */
export async function things(fields = '{{formFields}}', files = {}, map = '') {
  const form = `{{#formFor thing}}{{errorSummary}}{{> things/fields}}{{submitButton}}{{/formFor}}`
  const app = await blog(`this.resource('things', { resource: models.Thing })\n${map}`, {
    'app/models/all.js': THING,
    'app/views/things/new.hbs': form,
    'app/views/things/edit.hbs': form,
    'app/views/things/fields.hbs': fields,
    ...files,
  })
  await app.User.insertMany([{ name: 'Ann' }, { name: 'Bo', active: false }])
  return app
}
