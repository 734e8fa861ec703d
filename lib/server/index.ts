export { defineConfig, type Config } from './config.js'
export { createApp, type App } from './create-app.js'
export type { AppOptions } from './load-config.js'
export type {} from './request-log.js'
