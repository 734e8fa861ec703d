import { project, routeFile, routesFile } from '../support/app.js'

export const greeting = (text) => `export const greeting = ${JSON.stringify(text)}\n`

/** An app for `dev` and `start` to serve. Its greeting comes from a file outside `app/`. */
export function servedApp(files = {}) {
  return project({
    'shared/greeting.js': greeting('hello'),
    'app/routes.js': routesFile(`
      for (const path of ['/info', '/page', '/slow', '/stream', '/crash', '/hang']) this.get(path)
      this.post('/save')`),
    'app/routes/info.js': `import { greeting } from '../../shared/greeting.js'
      ${routeFile('model() { return { greeting, pid: process.pid, environment: process.env.NODE_ENV, ip: this.request.ip } }')}`,
    'app/routes/slow.js': `import { existsSync } from 'node:fs'
      ${routeFile(`async model() {
        console.log('The slow request has begun')
        while (!existsSync('release')) await new Promise((resolve) => setTimeout(resolve, 10))
        return this.db.collection('notes').insert({ finished: true })
      }`)}`,
    'app/routes/stream.js': routeFile(`respond() {
      this.response.setHeader('Content-Type', 'text/event-stream').write('data: first\\n\\n')
    }`),
    'app/routes/crash.js': routeFile(`model() {
      return new Promise(() => setTimeout(() => { throw new Error('Thrown from a timer') }))
    }`),
    'app/routes/hang.js': routeFile("model() { console.log('The loop has begun'); for (;;); }"),
    'app/routes/save.js': `import { mkdirSync } from 'node:fs'
      ${routeFile(`async model() {
        mkdirSync('app/public/uploads', { recursive: true })
        for (const file of this.files()) await file.moveTo(file.field)
        return this.db.collection('notes').insert({ files: this.files().length })
      }`)}`,
    'app/views/page.hbs': '<!doctype html><h1>First</h1>',
    ...files,
  })
}
