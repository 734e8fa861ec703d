import { camelCase } from '../../../support/inflector.js'
import { pathName, reserved, splitName } from '../names.js'
import { combine, type Generator } from '../recipe.js'
import { isReservedWord } from '../reserved.js'

export const step: Generator = {
  identify: pathName,

  plan(project, { name }) {
    const file = pathName(name)
    const functionName = camelCase(splitName(name).word)
    if (isReservedWord(functionName)) throw reserved(name, 'JavaScript allows no function of that name')
    const stepName = file.split('/').map(camelCase).join('/')
    return combine({
      files: project.render('step', { file, functionName }),
      notes: [`To run it, give a route or a scope { before: '${stepName}' } in ${project.mapFile}.`],
    })
  },
}
