export function byId<Found extends HTMLElement = HTMLInputElement>(id: string): Found {
  return document.getElementById(id) as Found
}

/** Strings among the children stay text. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className })
  made.append(...children)
  return made
}

/** A part of the page, as the server draws it. Rejects if something else answers, such as a guard's sign-in page. */
export async function fetchPart(path: string, signal?: AbortSignal): Promise<DocumentFragment> {
  const response = await fetch(`${document.body.dataset.base}/parts/${path}`, { redirect: 'error', signal })
  if (!response.headers.has('X-Waypost-Viewer')) throw new Error(`The viewer answered ${response.status}`)
  return Object.assign(document.createElement('template'), { innerHTML: await response.text() }).content
}

/** Keeps state in the address, so that it outlives the reload after each edit. */
export function remember(values: Record<string, string>): void {
  const url = new URL(location.href)
  for (const [name, value] of Object.entries(values)) {
    if (value) url.searchParams.set(name, value)
    else url.searchParams.delete(name)
  }
  if (url.href !== location.href) history.replaceState(null, '', url)
}
