// Builds the modules that an app serves to pages with no build of their own.
import { rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { build } from 'esbuild'

const FOLDER = 'dist/browser'
const ENTRIES = { client: 'lib/client-core.ts', resource: 'lib/client.ts' }

// `z.locales` would bring every language's messages, which weigh more than the rest of zod.
const englishOnly = {
  name: 'english-only',
  setup(bundler) {
    bundler.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, ({ path }) => ({
      contents: "export { default as en } from './en.js'",
      resolveDir: dirname(path),
    }))
  },
}

rmSync(FOLDER, { recursive: true, force: true })
const { metafile } = await build({
  entryPoints: ENTRIES,
  entryNames: '[name]-[hash]',
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  // Errors take their `name` from their class.
  keepNames: true,
  metafile: true,
  plugins: [englishOnly],
})

const outputs = Object.entries(metafile.outputs)
const fileOf = (source) => basename(outputs.find(([, { entryPoint }]) => entryPoint === source)[0])
const manifest = {
  entries: Object.fromEntries(Object.entries(ENTRIES).map(([name, source]) => [name, fileOf(source)])),
  files: outputs.map(([file]) => basename(file)),
}
writeFileSync(join(FOLDER, 'manifest.json'), JSON.stringify(manifest))
