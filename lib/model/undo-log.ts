type Undo = () => void

/** What to put back in memory if a transaction is undone. It keeps no object alive, however many are written. */
export class UndoLog {
  private steps: WeakRef<Undo>[] = []
  private readonly byOwner: WeakMap<object, Undo[]>

  constructor(private readonly parent?: UndoLog) {
    this.byOwner = parent?.byOwner ?? new WeakMap()
  }

  /** `undo` is forgotten once nothing else refers to `owner`. */
  add(owner: object, undo: Undo): void {
    const own = this.byOwner.get(owner)
    if (own) own.push(undo)
    else this.byOwner.set(owner, [undo])
    this.steps.push(new WeakRef(undo))
  }

  end(outcome: 'committed' | 'undone'): void {
    const { steps } = this
    this.steps = []
    if (outcome === 'undone') for (const step of steps.reverse()) step.deref()?.()
    else for (const step of steps) this.parent?.steps.push(step)
  }
}
