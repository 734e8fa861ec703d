import { isAnswered, isPending } from '../http/answered.js'
import { problemOf } from '../http/problem.js'
import { abandon, logLateFailure, sendProblem } from '../http/send-problem.js'
import { WaypostError } from '../support/errors.js'
import { isThenable } from '../support/thenable.js'
import { CONTEXT } from './context.js'
import type { Route } from './route.js'
import type { MiddlewareStage, Stage } from './stages.js'
import { hookChannel, type HookMessage } from './tracing.js'

const ERROR_HOOK = { kind: 'hook', name: 'error' } as const

/**
 * One request's pass through its stages. It runs synchronously until a stage gives it something to wait for,
 * so a request that needs no promise and no timer makes none.
 */
export class Lifecycle {
  /** Those that began to wait in this turn of the event loop. */
  static #waiting: Lifecycle[] = []

  #index = 0
  #value: unknown = undefined
  #running: Pick<Stage, 'kind' | 'name'> | undefined = undefined
  #started = 0
  #timer: NodeJS.Timeout | undefined = undefined
  #waited = false
  #failed = false
  #over = false

  constructor(
    private readonly route: Route,
    private readonly stages: readonly Stage[],
    private readonly onEnd?: () => void,
  ) {}

  /** Runs the stages that are left. Never throws. */
  advance(): void {
    const { route, stages } = this
    try {
      while (this.#index < stages.length && !this.#over && !this.#failed && !isAnswered(route.response)) {
        const stage = stages[this.#index++]!
        this.#begin(stage)
        if (stage.kind === 'middleware') return this.#yieldTo(stage)
        const result = stage.run(route, this.#value)
        if (isThenable(result)) return void this.#resumeAfter(result, stage.yields)
        if (stage.yields) this.#value = result
        this.#trace()
      }
    } catch (reason) {
      return void this.#fail(reason)
    }
    if (this.#over || isAnswered(route.response)) this.#end()
    // A `respond` that has not answered may yet do so from a callback.
    else this.#wait()
  }

  async #resumeAfter(pending: PromiseLike<unknown>, yields: boolean): Promise<void> {
    this.#wait()
    try {
      // `await`, not `.then`: some promise libraries call back in another request's async context.
      const result = await pending
      if (yields) this.#value = result
    } catch (reason) {
      return this.#fail(reason)
    }
    this.#trace()
    this.advance()
  }

  // The chain goes on inside `next`, so that it keeps any async context the middleware set up.
  #yieldTo(stage: MiddlewareStage): void {
    let called = false
    const next = (error?: unknown): void => {
      if (called) return
      called = true
      if (error === 'route' || error === 'router') return this.#passOn()
      if (error) return void this.#fail(error)
      this.#trace()
      this.advance()
    }
    const result = stage.run(this.route, next)
    if (isThenable(result)) result.then(undefined, (reason: unknown) => this.#fail(reason))
    if (!called) this.#wait()
  }

  #passOn(): void {
    if (this.#over) return
    this.#end()
    if (!this.route.response.headersSent) this.route[CONTEXT].pass?.()
  }

  async #fail(reason: unknown): Promise<void> {
    const { route } = this
    const context = route[CONTEXT]
    this.#trace({ reason })
    if (isAnswered(route.response)) {
      // An error page or a file that has yet to begin is still a whole answer.
      if (isPending(route.response)) logLateFailure(context, reason)
      else abandon(context, reason)
      return this.#end()
    }
    // The `error` hook gets one try, and its own answer may be what failed.
    if (this.#failed) {
      sendProblem(context, problemOf(reason))
      return this.#end()
    }
    this.#failed = true
    this.#begin(ERROR_HOOK)
    try {
      const result = route.error(reason)
      if (isThenable(result)) {
        this.#wait()
        await result
      }
      if (!isAnswered(route.response)) sendProblem(context, problemOf(reason))
    } catch (second) {
      sendProblem(context, problemOf(second))
    }
    this.#end()
  }

  #wait(): void {
    if (this.#waited || this.#over) return
    this.#waited = true
    // Not an arrow: V8 puts a function that is assigned to a property in the old heap, and the request's data would follow.
    this.route[CONTEXT].failLate = this.#fail.bind(this)
    // Most waits end within the turn, as a read of SQLite does, and those need neither a timer nor a listener.
    if (Lifecycle.#waiting.push(this) > 1) return
    setImmediate(() => {
      for (const lifecycle of Lifecycle.#waiting.splice(0)) if (!lifecycle.#over) lifecycle.#watch()
    })
  }

  #watch(): void {
    const { host, response } = this.route[CONTEXT]
    if (response.closed && isAnswered(response)) return this.#end()
    if (host.timeLimit > 0) this.#timer = setTimeout(() => this.#expire(), host.timeLimit).unref()
    // Middleware and callbacks answer without telling us. A client that left, though, does not stop the chain half way.
    response.on('close', () => isAnswered(response) && this.#end())
  }

  #expire(): void {
    const context = this.route[CONTEXT]
    if (!context.response.headersSent) {
      const { kind, name } = this.#running ?? this.stages.at(-1)!
      const detail = `The ${kind} '${name}' of ${this.route.path} gave no answer within ${context.host.timeLimit} ms. Make it settle or respond, or raise timeLimit.`
      sendProblem(context, problemOf(new WaypostError('REQUEST_TIMED_OUT', detail, { status: 503 })))
    }
    this.#end()
  }

  #begin(stage: Pick<Stage, 'kind' | 'name'>): void {
    this.#running = stage
    if (hookChannel.hasSubscribers) this.#started = performance.now()
  }

  #trace(failure?: HookMessage['failure']): void {
    const stage = this.#running
    this.#running = undefined
    if (!stage || this.#started === 0) return
    const { request, response } = this.route
    const timing = { start: this.#started, duration: performance.now() - this.#started }
    hookChannel.publish({
      request,
      kind: stage.kind,
      name: stage.name,
      ...timing,
      answered: isAnswered(response),
      failure,
    } satisfies HookMessage)
  }

  #end(): void {
    if (this.#over) return
    this.#over = true
    this.#trace()
    if (this.#timer) clearTimeout(this.#timer)
    this.onEnd?.()
  }
}
