import { byId, element } from './dom.js'

const LONGEST_BODY = 100_000
/** How long a body may keep coming, so that a stream does not hold a connection for ever. */
const READING_TIME = 3000
const TEXT_TYPE = /^text\/|json|xml|javascript|^$/

let sending: AbortController | undefined

export const takesBody = (method: string): boolean => !['GET', 'HEAD', 'OPTIONS'].includes(method)

/** Sends the form's request to this same origin, shows the response, and gives the request's id. */
export async function send(method: string, path: string): Promise<string> {
  const id = `viewer-${Math.random().toString(36).slice(2)}`
  sending?.abort()
  const { signal } = (sending = new AbortController())
  const show = (content: HTMLElement): unknown => signal.aborted || byId('response').replaceChildren(content)
  show(element('p', 'muted', 'Sending…'))
  try {
    const start = performance.now()
    // Joined, not resolved, so that `//elsewhere` stays a path. The mode also refuses a redirect to another origin.
    const response = await fetch(location.origin + path, {
      ...requestOf(method, id),
      mode: 'same-origin',
      cache: 'no-store',
      signal,
    })
    show(await responseCard(response, performance.now() - start))
  } catch (error) {
    const hint =
      error instanceof SyntaxError ? '' : '. The app may be down, or may have redirected to another site.'
    show(element('p', 'note error', (error as Error).message + hint))
  }
  return id
}

function requestOf(method: string, id: string): RequestInit {
  const body = (takesBody(method) && byId('body').value) || undefined
  const headers = new Headers({ Accept: byId('accept').value, 'X-Request-Id': id })
  if (body) headers.set('Content-Type', byId('body-type').value)
  for (const line of byId('headers')
    .value.split('\n')
    .filter((line) => line.trim())) {
    const [, name, value] = /^\s*([\w-]+):([ -~]*)$/.exec(line) ?? []
    if (!name) throw new SyntaxError(`Write a header as Name: value, in ASCII. This is not one: ${line}`)
    headers.set(name, value!)
  }
  return { method, headers, body }
}

async function responseCard(response: Response, time: number): Promise<HTMLElement> {
  const status = element('span', 'status', String(response.status))
  status.dataset.class = String(response.status)[0]
  const arrival = response.redirected
    ? `, after a redirect to ${response.url.slice(location.origin.length)}`
    : ''
  const headers = [...response.headers].flatMap(([name, value]) => [
    element('dt', '', name),
    element('dd', '', value),
  ])
  const text = await bodyOf(response)
  return element(
    'div',
    'card',
    element(
      'p',
      'verdict',
      status,
      ` ${response.statusText} `,
      element('span', 'muted', `in ${time.toFixed(0)} ms${arrival}`),
    ),
    element('details', 'more', element('summary', '', 'Headers'), element('dl', 'facts headers', ...headers)),
    text && Object.assign(element('pre', '', text), { tabIndex: 0 }),
  )
}

async function bodyOf({ body, headers }: Response): Promise<string> {
  const type = headers.get('content-type') ?? ''
  if (!body) return ''
  if (!TEXT_TYPE.test(type)) return body.cancel().then(() => `[${type}]`)
  const reader = body.pipeThrough(new TextDecoderStream()).getReader()
  let [text, isCut] = ['', false]
  const cut = (): void => {
    isCut = true
    void reader.cancel()
  }
  const timer = setTimeout(cut, READING_TIME)
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read())
    if ((text += chunk.value).length > LONGEST_BODY) cut()
  clearTimeout(timer)
  if (isCut) return `${text.slice(0, LONGEST_BODY)}\n[The rest was not read]`
  return type.includes('json') ? indented(text) : text
}

function indented(text: string): string {
  try {
    return JSON.stringify(JSON.parse(text), null, 2)
  } catch {
    return text
  }
}
