import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect } from 'chai'
import { build } from 'esbuild'
import express from 'express'
import { listen, project, REPOSITORY, routesFile, serve } from '../support/app.js'
import { MODELS } from './support.js'

/** The sources that a page loads at once, when this is its entry. */
async function bundled(entry) {
  const root = project({ 'entry.js': entry, 'models.js': MODELS })
  const options = {
    absWorkingDir: root,
    entryPoints: ['entry.js'],
    outdir: 'out',
    write: false,
    metafile: true,
  }
  const { outputs } = (
    await build({ ...options, bundle: true, splitting: true, format: 'esm', logLevel: 'silent' })
  ).metafile
  const eager = (file) => [
    file,
    ...outputs[file].imports
      .filter(({ kind }) => kind === 'import-statement')
      .flatMap(({ path }) => eager(path)),
  ]
  return eager('out/entry.js')
    .flatMap((file) => Object.keys(outputs[file].inputs))
    .join('\n')
}

// For a browser, esbuild fails on any import of a Node module.
describe('waypost/client in a bundle', () => {
  it('has no zod and no aggregation until they are used', async () => {
    const sources = await bundled(
      `import { openDatabase } from 'waypost/client'; openDatabase(location.origin)`,
    )
    expect(sources)
      .to.include('remote-store')
      .and.not.match(/zod|mingo|express/)
  })

  it("takes a model that imports from 'waypost/model'", async () => {
    const sources = await bundled(`import { defineModels } from './models.js'; defineModels()`)
    expect(sources)
      .to.include('zod')
      .and.not.match(/sqlite|postgres|express/)
  })
})

describe('the ready module', () => {
  const FILES = {
    'app/routes.js': routesFile(`this.get('/', 'home')`),
    'app/views/home.hbs': '{{clientPath}} {{clientPath "resource"}}',
  }

  it('has a stable address that leads to a hashed one, below the mount prefix', async () => {
    const request = await listen(express().use('/blog', (await serve(FILES)).app))
    const [hashed] = (await request.get('/blog/')).text.split(' ')
    expect(hashed).to.match(/^\/blog\/_waypost\/client\/client-\w+\.js$/)
    await request
      .get(hashed)
      .expect('Cache-Control', /immutable/)
      .expect('Content-Encoding', 'gzip')
      .expect('Content-Type', /^text\/javascript/)

    const stable = await request.get('/blog/_waypost/client.js').expect('Cache-Control', /must-revalidate/)
    expect(stable.text).to.include(hashed.replace('/blog/_waypost', '.'))
    await request.get('/blog/_waypost/client.js').set('If-None-Match', stable.headers.etag).expect(304)
    for (const name of ['manifest.json', '..%2Findex.js', 'client-OLD.js'])
      await request.get(`/blog/_waypost/client/${name}`).expect(404)
  })

  it('is the size that the manual says, to a tenth', () => {
    const read = (name) => readFileSync(join(REPOSITORY, name), 'utf8')
    const { entries } = JSON.parse(read('dist/browser/manifest.json'))
    const eager = (file) => [
      file,
      ...[...read(`dist/browser/${file}`).matchAll(/(?:from|import)"\.\/(.+?)"/g)].flatMap(([, name]) =>
        eager(name),
      ),
    ]
    for (const [name, file] of Object.entries(entries)) {
      const bytes = [...new Set(eager(file))].reduce(
        (sum, part) => sum + gzipSync(read(`dist/browser/${part}`)).length,
        0,
      )
      const [, stated] = new RegExp(`^\\| \`/_waypost/${name}\\.js\`.* (\\d+) KB`, 'm').exec(
        read('docs/client.md'),
      )
      expect(bytes / 1000, name).to.be.closeTo(Number(stated), stated / 10)
    }
  })
})
