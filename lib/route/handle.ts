import type { Request, Response } from 'express'
import { watchAnswers } from '../http/answered.js'
import { DEFAULT_TIME_LIMIT, expressHost } from '../http/express-host.js'
import { negotiate, varyOnAccept } from '../http/negotiation.js'
import { problemOf } from '../http/problem.js'
import { sendProblem } from '../http/send-problem.js'
import { Links } from '../routing/links.js'
import { FORMATS, type Verb } from '../routing/route-record.js'
import { CONTEXT, type RouteContext } from './context.js'
import { Lifecycle } from './lifecycle.js'
import { prepare } from './prepare.js'
import type { RouteClass } from './route-types.js'
import type { Route } from './route.js'
import { HOOKS, type Stage } from './stages.js'
import { classSteps, stepStage } from './steps.js'
import { validateStages } from './validate-stage.js'

/** `Route#handle`. Where no map has dispatched to the route, it is served with the Express app's own views. */
export async function handleRoute(route: Route, request: Request, response: Response): Promise<void> {
  const dispatched = route[CONTEXT]?.request === request
  const stages = dispatched ? route[CONTEXT].stages : await standAlone(route, request, response)
  return new Promise((resolve) => new Lifecycle(route, stages, resolve).advance())
}

async function standAlone(route: Route, request: Request, response: Response): Promise<readonly Stage[]> {
  const host = expressHost(DEFAULT_TIME_LIMIT)
  const format = negotiate(request, FORMATS) ?? 'html'
  const context: RouteContext = {
    host,
    links: new Links([]),
    baseUrl: request.baseUrl,
    request,
    response,
    format,
    stages: HOOKS,
  }
  prepare(route, context, {
    path: route.path ?? request.path,
    verb: request.method.toLowerCase() as Verb,
    layout: undefined,
  })
  watchAnswers(response, host.log)
  varyOnAccept(response)
  const Class = route.constructor as RouteClass
  try {
    return [
      ...(await Promise.all(classSteps(Class).map((step) => stepStage(step, Class, new Map())))),
      ...validateStages(Class),
      ...HOOKS,
    ]
  } catch (reason) {
    sendProblem(context, problemOf(reason))
    return []
  }
}
