#!/usr/bin/env node

// npm keeps the flags that come before a '--' for itself, and passes them on only as variables.
const { npm_config_yes: yes, npm_config_api: api, npm_config_database: database } = process.env
const isOff = (name) => ['', 'false'].includes(process.env[`npm_config_${name}`])
const flags = [
  yes === 'true' && '--yes',
  api === 'true' && '--api',
  database && database !== 'true' && `--database=${database}`,
  isOff('install') && '--no-install',
  isOff('git') && '--no-git',
].filter(Boolean)
// To npm, this one names the git program.
if (isOff('git')) delete process.env.npm_config_git

process.argv.splice(2, 0, 'new', ...flags)
await import(new URL('bin/waypost.js', import.meta.resolve('waypost/package.json')))
