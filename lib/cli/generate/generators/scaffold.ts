import type { Edit } from '../edits.js'
import { reserved, singularName } from '../names.js'
import { placeOf } from '../place.js'
import type { Project } from '../project.js'
import { combine, type Generator } from '../recipe.js'
import { subjectOf, type Subject } from '../subject.js'
import { linkFromParent, viewData } from '../view-data.js'
import { planResource } from './resource.js'

const SPECIAL_FOLDERS = ['layouts', 'partials', 'errors']

export const scaffold: Generator = {
  identify: singularName,

  async plan(project, order) {
    const subject = await subjectOf(project, order)
    if (subject.location.api) return planResource(project, subject, { pages: false })
    const [top] = subject.folder.split('/') as [string]
    if (SPECIAL_FOLDERS.includes(top))
      throw reserved(order.name, `app/views/${top}/ has a meaning of its own`)
    return combine(planResource(project, subject, { pages: true }), {
      files: project.render('scaffold', viewData(project, subject)),
      edits: parentLink(project, subject),
      notes: placeOf(project, subject.folder.split('/')).api
        ? [
            `The map has this resource as JSON only. For its pages to show, take 'formats' and 'except' off its line.`,
          ]
        : [],
    })
  },
}

function parentLink(project: Project, subject: Subject): Edit[] {
  const parent = subject.location.parents.at(-1)
  const file = `app/views/${parent?.folder}/show.hbs`
  if (!parent || !project.has(file)) return []
  return [{ kind: 'markup', file, line: linkFromParent(subject), before: '</nav>' }]
}
