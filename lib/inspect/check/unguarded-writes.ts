import { WriteRoute } from '../../crud/routes/write-route.js'
import type { Endpoint } from '../../route/endpoints.js'
import type { ActionRecord } from '../../routing/route-record.js'
import { overriddenHooks } from '../route-class.js'
import type { Subject } from '../subject.js'
import { fault, type Fault } from './finding.js'

/** The hooks that run before the write, and so may refuse it. */
const GUARDING_HOOKS = ['handle', 'enter', 'beforeModel', 'model', 'afterModel']

/** One warning for each resource whose default `create`, `update` or `destroy` anyone can call. */
export function unguardedWrites({ endpoints }: Subject): Fault[] {
  const open = new Map<object, ActionRecord[]>()
  for (const endpoint of endpoints) {
    const { record } = endpoint
    if (record.kind !== 'route' || !isOpenWrite(endpoint)) continue
    const group = record.owner ?? record
    open.set(group, [...(open.get(group) ?? []), record])
  }
  return [...open.values()].map((records) => {
    const names = [...new Set(records.map(({ name }) => name))].join(', ')
    const detail = `Anyone can write through ${names}: no step guards it. Add one with 'before', or drop the action with 'except'. If it is meant to be open, write before: allowAnyone.`
    return { ...fault('CHECK_UNGUARDED_WRITE', detail, records[0]!.place, records), severity: 'warning' }
  })
}

function isOpenWrite({ Class, stages, failure }: Endpoint): boolean {
  return (
    !failure &&
    Class.prototype instanceof WriteRoute &&
    !stages.some(({ guards }) => guards) &&
    !overriddenHooks(Class).some((hook) => GUARDING_HOOKS.includes(hook))
  )
}
