import { applicationSubject } from '../../dist/inspect/subject.js'
import { loadApplication } from '../../dist/server/load-application.js'
import { loadConfig } from '../../dist/server/load-config.js'
import { project } from './app.js'

/** A project as the inspecting tools see it, without the cost of a process for each command. */
export async function subjectFrom(files) {
  return applicationSubject(await loadApplication(await loadConfig({ root: project(files) })))
}

export const POST_MODEL = `import { Resource, z } from 'waypost'
export default class Post extends Resource.define('posts', { attributes: { title: z.string() } }) {}`

/** The source of `app/routes.js` with `Post` and `allowAnyone` in scope, and the map's body from line 3. */
export const postRoutes = (body) =>
  `import { allowAnyone, defineRoutes } from 'waypost'; import Post from './models/post.js'\nexport default defineRoutes(function () {\n${body}\n})\n`
