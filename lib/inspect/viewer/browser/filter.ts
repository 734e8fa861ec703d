import { byId, remember } from './dom.js'

/** Narrows the list as words are typed and toggles pressed, and lets the arrow keys walk what is left. */
export function startFilter(): void {
  const [section, input, shown] = [byId<HTMLElement>('routes'), byId('filter'), byId('shown')]
  const toggles = [...section.querySelectorAll<HTMLButtonElement>('.toggles button')]
  const groups = [...section.querySelectorAll<HTMLElement>('.group')].map((group) => ({
    group,
    rows: [...group.querySelectorAll<HTMLElement>('.route')].map((row) => ({ row, text: textOf(row) })),
  }))
  const all = shown.textContent
  let visible = groups.flatMap(({ rows }) => rows.map(({ row }) => row))
  const total = visible.length

  function apply(): void {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean)
    const pressed = toggles.filter(({ ariaPressed }) => ariaPressed === 'true')
    // Toggles of one kind widen the list, and those of different kinds narrow it.
    const fits = (row: HTMLElement): boolean =>
      pressed.every(({ name }) => pressed.some((one) => one.name === name && one.value === row.dataset[name]))
    visible = []
    for (const { group, rows } of groups) {
      const before = visible.length
      for (const { row, text } of rows) {
        const isShown = words.every((word) => text.includes(word)) && fits(row)
        if (row.hidden === isShown) row.hidden = !isShown
        if (isShown) visible.push(row)
      }
      group.hidden = visible.length === before
    }
    shown.textContent = visible.length === total ? all : `${visible.length.toLocaleString('en')} of ${all}`
    byId('no-routes').hidden = visible.length > 0
  }

  function search(words: string): void {
    input.value = words
    apply()
    remember({ filter: words })
  }

  const linkAt = (index: number): HTMLElement | null | undefined => visible[index]?.querySelector('.path')

  input.addEventListener('input', () => search(input.value))
  for (const toggle of toggles) {
    toggle.addEventListener('click', () => {
      toggle.ariaPressed = String(toggle.ariaPressed !== 'true')
      apply()
    })
  }
  section.addEventListener('keydown', (event) => {
    const index = visible.indexOf((event.target as Element).closest('.route')!)
    if (event.key === 'ArrowDown') linkAt(index + 1)?.focus()
    else if (event.key === 'ArrowUp') (linkAt(index - 1) ?? input).focus()
    else if (event.key === 'Enter' && event.target === input) linkAt(0)?.click()
    else if (event.key === 'Escape' && event.target === input) search('')
    else if (event.key === 'Escape') input.focus()
    else return
    event.preventDefault()
  })
  input.value ||= new URLSearchParams(location.search).get('filter') ?? ''
  if (input.value) apply()
}

function textOf(row: HTMLElement): string {
  // Without the map's own name and the findings, which most words would match.
  const cells = row.querySelectorAll('.verb, .address, .answer, .chain, .note b')
  return [...cells]
    .map((cell) => cell.textContent)
    .join(' ')
    .toLowerCase()
}
