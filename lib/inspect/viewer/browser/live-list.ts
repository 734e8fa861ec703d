import { byId, element, fetchPart } from './dom.js'

const INTERVAL = 1000

/** Opens the request that was sent with this `X-Request-Id`. */
export type Reveal = (sentAs: string) => Promise<void>

/** Keeps the list current by asking: a stream would hold one of the browser's six connections in every tab. */
export function startLiveList(): Reveal {
  const list = byId<HTMLElement>('request-list')
  let updating = Promise.resolve()
  // In turn, so that an older list never replaces a newer one.
  const update = (): Promise<void> => (updating = updating.then(() => refresh(list)))

  async function poll(): Promise<void> {
    if (byId('live').checked && !document.hidden) await update()
    setTimeout(() => void poll(), INTERVAL)
  }
  setTimeout(() => void poll(), INTERVAL)
  // `toggle` does not bubble.
  list.addEventListener('toggle', ({ target }) => void fill((target as Element).parentElement!), true)

  return async (sentAs) => {
    await update()
    const sent = [...list.querySelectorAll(`[data-sent-as="${sentAs}"]`)].at(-1)
    if (!sent) return
    for (const item of list.children) detailsOf(item).open = item === sent
  }
}

async function refresh(list: HTMLElement): Promise<void> {
  const part = await fetchPart('requests').catch(() => undefined)
  const state = part ? '' : 'The app does not answer'
  if (byId('connection').textContent !== state) byId('connection').textContent = state
  if (part) merge(list, [...part.firstElementChild!.children] as HTMLElement[])
}

/** Leaves alone the items that have not changed, so that focus, selection and open plans stay. */
function merge(list: HTMLElement, items: HTMLElement[]): void {
  const ids = new Set(items.map(({ id }) => id))
  for (const old of [...list.children]) if (!ids.has(old.id) && !detailsOf(old).open) old.remove()
  let previous: HTMLElement | undefined
  for (const item of items) {
    const old = document.getElementById(item.id)
    if (!old) list.insertBefore(item, previous ? previous.nextSibling : list.firstChild)
    else if (old.dataset.state !== item.dataset.state) {
      old.dataset.state = item.dataset.state
      old.querySelector('.request')!.replaceWith(item.querySelector('.request')!)
      void fill(old)
    }
    previous = old ?? item
  }
}

async function fill(item: HTMLElement): Promise<void> {
  const { state, filled } = item.dataset
  if (!state || filled === state || !detailsOf(item).open) return
  const part = await fetchPart(`requests/${item.id.replace('request-', '')}`).catch(() => undefined)
  if (part && state !== 'open') item.dataset.filled = state
  item.querySelector('.detail')!.replaceChildren(part ?? element('p', 'muted', 'The app does not answer.'))
}

function detailsOf(item: Element): HTMLDetailsElement {
  return item.firstElementChild as HTMLDetailsElement
}
