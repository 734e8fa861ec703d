import type { NextFunction, RequestHandler } from 'express'
import { mergeOut } from './merge-out.js'
import type { Route } from './route.js'

/** One link of a request's chain. */
export type Stage = MiddlewareStage | CallStage

export interface MiddlewareStage {
  kind: 'middleware'
  name: string
  guards?: boolean
  run(route: Route, next: NextFunction): unknown
}

export interface CallStage {
  kind: 'step' | 'hook'
  name: string
  /** Whether it may be what decides who gets through. */
  guards?: boolean
  /** Whether its result is the value for the stages after it. */
  yields: boolean
  run(route: Route, value: unknown): unknown
}

export const HOOKS: readonly CallStage[] = [
  { kind: 'hook', name: 'enter', yields: false, run: (route) => route.enter() },
  { kind: 'hook', name: 'beforeModel', yields: false, run: (route) => route.beforeModel() },
  { kind: 'hook', name: 'model', yields: true, run: (route) => route.model() },
  { kind: 'hook', name: 'afterModel', yields: false, run: (route, model) => route.afterModel(model) },
  { kind: 'hook', name: 'responseData', yields: true, run: (route, model) => route.responseData(model) },
  {
    kind: 'hook',
    name: 'respond',
    yields: false,
    run: (route, data) => route.respond(mergeOut(route.state.out, data)),
  },
]

export function middlewareStage(middleware: RequestHandler): MiddlewareStage {
  return {
    kind: 'middleware',
    name: middleware.name || 'middleware',
    guards: mayGuard(middleware),
    run: (route, next) => middleware(route.request, route.response, next),
  }
}

/** A step or middleware that only loads or counts says so with `guards = false`. */
export function mayGuard(call: unknown): boolean {
  return (call as { guards?: unknown } | undefined)?.guards !== false
}
