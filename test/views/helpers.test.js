import { expect } from 'chai'
import { attributes, html } from 'waypost'
import { failureOf } from '../support/app.js'
import { open, print, RUNTIMES } from './view-folder.js'

describe('built-in helpers', () => {
  function prints(rows, data = {}, scope = {}) {
    for (const [template, expected] of rows) {
      it(`${template} prints ${JSON.stringify(expected)}`, async () => {
        // Intl puts narrow or unbreakable spaces in different places from one release to the next.
        expect((await print(template, data, scope)).replace(/[\u00a0\u202f]/g, ' ')).to.equal(expected)
      })
    }
  }

  describe('logic', () => {
    const data = {
      none: null,
      empty: [],
      tags: ['a'],
      day: new Date(5),
      sameDay: new Date(5),
      later: new Date(6),
    }
    prints(
      [
        ['{{eq 1 1}} {{eq 1 "1"}} {{ne 1 2}} {{eq none missing}}', 'true false true true'],
        ['{{eq day sameDay}} {{lt day later}} {{gte day later}}', 'true true false'],
        ['{{lte 2 2}} {{gt 10 9}} {{lt none 1}} {{gte missing 0}}', 'true true false false'],
        ['{{or empty "" "x"}} {{or none 0}} {{and 1 "y"}} {{and 0 1}} {{not empty}}', 'x 0 y 0 true'],
        ['{{includes tags "a"}} {{includes "cat" "a"}} {{includes none "a"}}', 'true true false'],
        ['{{#eq 1 2}}yes{{else}}no{{/eq}} {{#if (and tags (not none))}}both{{/if}}', 'no both'],
      ],
      data,
    )
  })

  describe('dates', () => {
    const data = { at: new Date('2024-03-09T23:30:00Z') }
    prints(
      [
        ['{{formatDate at}}', 'Mar 9, 2024'],
        ['{{formatDate at timeZone="Asia/Tokyo" locale="de" dateStyle="long"}}', '10. März 2024'],
        ['{{formatDate "2024-03-09T23:30" timeStyle="short" hour12=false}}', '23:30'],
        ['{{formatDate "2024-03-09" timeZone="America/Los_Angeles"}}', 'Mar 9, 2024'],
        ['{{formatDate at month="long" year="numeric"}}', 'March 2024'],
        ['{{isoDate at}} {{isoDate 0}}', '2024-03-09T23:30:00.000Z 1970-01-01T00:00:00.000Z'],
        ['{{timeAgo at now="2024-03-12T00:00Z"}}, {{timeAgo at now=at}}', '2 days ago, now'],
        ['{{timeAgo at now="2024-03-09T20:00Z"}}', 'in 3 hours'],
        ['{{formatDate missing}}{{timeAgo null}}{{isoDate ""}}', ''],
      ],
      data,
    )
    prints([['{{formatDate at}}', '10 mars 2024']], data, {
      locals: { locale: 'fr', timeZone: 'Europe/Paris' },
    })
  })

  describe('numbers and words', () => {
    prints(
      [
        ['{{formatNumber 1234.5}} {{formatNumber 0}} {{formatNumber missing}}', '1,234.5 0 '],
        ['{{formatNumber 5 currency="EUR" locale="de"}}', '5,00 €'],
        ['{{formatNumber "12345678901234567890"}}', '12,345,678,901,234,567,890'],
        [
          '{{pluralize 1 "post"}}, {{pluralize 0 "post"}}, {{pluralize 1200 "person"}}',
          '1 post, 0 posts, 1,200 people',
        ],
        ['{{pluralize list "is" "are"}}, {{pluralize missing "reply"}}', '2 are, 0 replies'],
        ['{{pluralize 3 "plik" few="pliki" many="plików" locale="pl"}}', '3 pliki'],
        ['{{concat "<" 1 missing "b"}}', '&lt;1b'],
      ],
      { list: [1, 2] },
    )
  })

  describe('links', () => {
    prints(
      [
        [
          '{{linkTo text "/a?b=1" class=text id="x"}}',
          '<a href="/a?b&#x3D;1" class="&quot;&lt;" id="x">&quot;&lt;</a>',
        ],
        [
          '{{#linkTo "https://example.com" download=true hidden=false}}<i>{{/linkTo}}',
          '<a href="https://example.com" download><i></a>',
        ],
        [
          '{{linkTo "a" "mailto:a@example.com" aria-expanded=false}}',
          '<a href="mailto:a@example.com" aria-expanded="false">a</a>',
        ],
        ['{{linkTo "a" missing}} {{safeUrl "a/b:c"}}', '<a href="#">a</a> a/b:c'],
        [
          '{{isCurrent "/posts/1/"}} {{isCurrent "/posts"}} {{isCurrent "/posts" within=true}} {{isCurrent "/po" within=true}}',
          'true false true false',
        ],
        ['{{isCurrent "/" within=true}}', 'false'],
      ],
      { text: '"<' },
      { url: '/posts/1?page=2' },
    )

    it('never links to a URL that runs code', async () => {
      const { render } = await open({ 'views/page.hbs': '{{linkTo "x" url}}{{safeUrl url}}' })
      const urls = [
        'javascript:alert(1)',
        'JaVaScRiPt:x',
        ' \0\x1fjavascript:x',
        'java\tscr\nipt:x',
        'data:text/html,x',
        'vbscript:x',
        ['javascript:x'],
        new URL('javascript:x'),
      ]
      for (const url of urls) expect(render('page', { url }), String(url)).to.equal('<a href="#">x</a>#')
    })

    it('links to an asset by its content, under the mount prefix', async () => {
      const files = { 'views/page.hbs': '{{{assetPath "css/a b.svg"}}}', 'public/css/a b.svg': 'one' }
      const { render, write } = await open(files, { cache: false })
      const first = render('page', {}, { baseUrl: '/admin' })
      expect(first).to.match(/^\/admin\/css\/a%20b\.svg\?v=[\da-f]{12}$/)
      write('public/css/a b.svg', 'other')
      expect(render('page', {}, { baseUrl: '/admin' })).not.to.equal(first)
      write('public/css/a b.svg', 'one')
      expect(render('page', {}, { baseUrl: '/admin' })).to.equal(first)
    })
  })

  it('embeds JSON that cannot leave a script or a single-quoted attribute', async () => {
    const value = { text: "</script><!-- ' &amp; \u2028\u2029" }
    const printed = await print('{{json value}}', { value })
    expect(printed).not.to.match(/[<>&'\u2028\u2029]/)
    expect(JSON.parse(printed)).to.eql(value)
    expect(await print('{{json missing}} {{json list indent=1}}', { list: [1] })).to.equal('null [\n 1\n]')
  })

  for (const template of [
    '{{eq 1}}',
    '{{json}}',
    '{{pathTo}}',
    '{{pathTo missing}}',
    '{{pathTo "a" 1 2}}',
    '{{linkTo "/a"}}',
    '{{linkTo "a" "/a" "b"}}',
    '{{#linkTo "a" "/a"}}{{/linkTo}}',
    '{{linkTo "a" "/a" [on x]=1}}',
    '{{assetPath missing}}',
    '{{assetPath "a" "b"}}',
    '{{isCurrent}}',
    '{{safeUrl}}',
    '{{yield missing}}',
    '{{contentFor "title"}}',
    '{{insideLayout "application"}}',
    '{{formatDate "soon"}}',
    '{{formatDate "2024-02-30"}}',
    '{{formatDate 0 "long"}}',
    '{{formatDate 0 timeZone="Mars/Olympus"}}',
    '{{formatDate 0 style="long"}}',
    '{{formatNumber "many"}}',
    '{{pluralize 2}}',
  ]) {
    it(`refuses ${template}`, async () => {
      const error = await failureOf(() => print(`\n${template}`, {}))
      expect([error.code, error.place.line]).to.eql(['HELPER_BAD_ARGUMENT', 2])
    })
  }
})

describe("an application's helpers", () => {
  for (const [runtime, prefix] of Object.entries(RUNTIMES)) {
    it(`are named for their files, and reach the request, on the ${runtime} runtime`, async () => {
      const { render } = await open({
        'helpers/format-money.ts': 'export default (cents: number) => `<${cents / 100}`',
        'helpers/admin/whoami.cjs': 'module.exports = ({ scope }) => scope.locals.user',
        'helpers/_shared.mjs': 'export const rate = 2',
        'views/page.hbs': `${prefix}{{formatMoney 250}} {{#each list}}{{adminWhoami}}{{/each}}`,
      })
      expect(render('page', { list: [1] }, { locals: { user: 'ann' } })).to.equal('&lt;2.5 ann')
    })
  }

  it("win over the framework's", async () => {
    const files = {
      'helpers/eq.mjs': 'export default () => "own"',
      'helpers/link-to.mjs': 'export default () => "link"',
      'views/page.hbs': '{{eq}} {{extra}} {{linkTo "a" "/a"}}',
    }
    const { render } = await open(files, { helpers: { eq: () => 'given', extra: () => 'extra' } })
    expect(render('page')).to.equal('own extra link')
  })

  for (const [name, source, code] of [
    ['helpers/a.mjs', 'export const a = () => 1', 'HELPER_INVALID'],
    ['helpers/a.mjs', 'export default async () => 1', 'HELPER_INVALID'],
    ['helpers/a.mjs', 'export default (', 'FILE_LOAD_FAILED'],
    ['helpers/each.mjs', 'export default () => 1', 'HELPER_NAME_TAKEN'],
    ['helpers/two/words.mjs', 'export default () => 1', 'HELPER_NAME_TAKEN'],
  ]) {
    it(`stop the start with ${code} at ${name}: ${source}`, async () => {
      const error = await failureOf(() =>
        open({ 'helpers/two-words.mjs': 'export default () => 1', [name]: source }),
      )
      expect(error.code).to.equal(code)
      expect(error.place.file.replaceAll('\\', '/')).to.contain(name)
    })
  }

  it('build markup in which values stay text', () => {
    const items = ['<', html`<hr />`]
    const title = html`<b class="x"></b>`
    expect(String(html`<p${attributes({ title, id: null })}>${items}${undefined}${0}</p>`)).to.equal(
      '<p title="<b class=&quot;x&quot;></b>">&lt;<hr />0</p>',
    )
  })
})
