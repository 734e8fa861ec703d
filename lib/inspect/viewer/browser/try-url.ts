import { byId, element, fetchPart, remember } from './dom.js'
import type { Reveal } from './live-list.js'
import { send, takesBody } from './send.js'

const TYPING_PAUSE = 120
const PARAMETER = /(?<=\/)[:*]\w*/

/** Shows the match while a URL is typed, and sends the request when asked to. */
export function startTryUrl(reveal: Reveal): void {
  const [form, method, url] = [byId<HTMLFormElement>('try-form'), byId('method'), byId('url')]
  const appBase = form.dataset.appBase!
  let matching: AbortController | undefined
  let timer: number | undefined

  /** What was typed, as a path below the map's own root. A pasted URL loses its host. */
  function path(): string {
    const typed = url.value.trim()
    const [, origin, rest = ''] = /^(https?:\/\/[^/?#]*)?(.*)/is.exec(typed)!
    const below = origin && rest.startsWith(`${appBase}/`) ? rest.slice(appBase.length) : rest
    return typed === '' || below.startsWith('/') ? below : `/${below}`
  }

  async function match(): Promise<void> {
    clearTimeout(timer)
    matching?.abort()
    const { signal } = (matching = new AbortController())
    const query = new URLSearchParams({ method: method.value, url: path() })
    const part = await fetchPart(`match?${query}`, signal).catch(() => undefined)
    if (signal.aborted) return
    byId('match').replaceChildren(part ?? element('p', 'note error', 'The app does not answer.'))
    // Without its query, which may hold a token that the browser's history should not.
    remember({ method: url.value && method.value, url: path().split('?')[0]! })
  }

  const sendNow = (): void => void send(method.value, appBase + (path() || '/')).then(reveal)

  form.addEventListener('submit', (event) => {
    event.preventDefault()
    void match()
  })
  url.addEventListener('input', () => {
    clearTimeout(timer)
    timer = window.setTimeout(() => void match(), TYPING_PAUSE)
  })
  method.addEventListener('change', () => {
    if (takesBody(method.value) && method.value !== 'DELETE') byId<HTMLDetailsElement>('extras').open = true
    void match()
  })
  byId('send').addEventListener('click', sendNow)
  form.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return
    event.preventDefault()
    sendNow()
  })
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest<HTMLAnchorElement>('a.path')
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return
    event.preventDefault()
    const { searchParams } = new URL(link.href)
    method.value = searchParams.get('method')!
    url.value = searchParams.get('url')!
    method.dispatchEvent(new Event('change'))
    byId('response').replaceChildren()
    selectParameter(url)
  })
}

/** So that typing replaces `:id`. */
function selectParameter(input: HTMLInputElement): void {
  const { index = input.value.length, 0: parameter = '' } = PARAMETER.exec(input.value) ?? {}
  input.focus()
  input.setSelectionRange(index, index + parameter.length)
}
