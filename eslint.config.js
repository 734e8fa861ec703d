import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

// Each folder of lib/ imports only from those before it.
const LAYERS = [
  'support',
  'query',
  'store',
  'model',
  'routing',
  'views',
  'http',
  'route',
  'crud',
  'inspect',
  'server',
  'cli',
  'testing',
]

const importDirection = LAYERS.map((layer, index) => {
  const above = [...LAYERS.slice(index + 1).map((name) => `${name}\\/`), 'index\\.js$', 'client\\.js$']
  // One pattern per depth, so that a subfolder may share its name with a layer.
  return [1, 2, 3].map((depth) => {
    const regex = `^((\\.\\.\\/){${depth}}(${above.join('|')})|waypost($|\\/))`
    const message = `lib/${layer} imports only from the folders before it: ${LAYERS.slice(0, index).join(', ') || 'none'}.`
    return {
      files: [`lib/${layer}/${'*/'.repeat(depth - 1)}*.ts`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex, message }] }],
        'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${regex}/]`, message }],
      },
    }
  })
}).flat()

export default defineConfig(
  { ignores: ['dist/', 'storage/', 'tmp/', 'templates/'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['app/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'off' } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.disableTypeChecked] },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  importDirection,
)
