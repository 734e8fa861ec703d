/** A route's row, which takes its shape from the room that it is given. */
export const ROUTES_STYLE = `
.group ul, .picked { container-type: inline-size }
.route {
  display: grid; grid-template-columns: 3.1rem minmax(0, 4.6fr) minmax(0, 5fr) minmax(0, 4.1fr) 5.7rem;
  gap: .15rem .75rem; align-items: start; padding: .5rem .85rem;
}
.route + .route { border-top: 1px solid var(--line) }
.route:hover, .route:focus-within { background: color-mix(in srgb, var(--sunken) 55%, var(--surface)) }
.route .note { grid-column: 2 / -1; margin: .15rem 0 }
.address, .answer { display: flex; flex-direction: column; align-items: start; font-size: .75rem; line-height: 1.25rem }
.path { color: inherit; font: 600 .82rem/1.25rem var(--mono); text-decoration: none; scroll-margin: 11rem 0 3rem }
.path:hover { text-decoration: underline }
.path var { color: var(--accent); font-style: normal }
.declared { text-align: right; line-height: 1.25rem }

[data-kind=file], [value=file] { --kind: var(--accent) }
[data-kind=view], [value=view] { --kind: var(--blue) }
[data-kind=default], [value=default] { --kind: var(--violet) }
[data-kind=missing], [value=missing] { --kind: var(--red) }
.kind { color: var(--kind, var(--muted)); font-weight: 600; white-space: nowrap }
.kind::before, button[name=kind]::before {
  content: ''; display: inline-block; width: .5rem; height: .5rem; margin-right: .35rem;
  border: 1.5px solid var(--kind, var(--muted)); border-radius: 50%; background: var(--kind, transparent);
}
[data-kind=default] .kind::before, button[name=kind][value=default]::before { background: none }
[data-kind=view] .kind::before, button[name=kind][value=view]::before { border-radius: 1px }
.model { margin-left: .25rem; font-family: var(--mono) }

.chain { display: flex; flex-wrap: wrap; gap: .2rem; padding-top: .05rem }
.chip { padding: 0 .35rem; border-radius: .3rem; background: var(--sunken); font: .7rem/1.15rem var(--mono) }
.chip.hook::after { content: '()'; color: var(--muted) }
.chip.middleware::before { content: 'use '; color: var(--muted) }
.chip.step { background: color-mix(in srgb, var(--accent) 10%, var(--surface)); color: var(--accent) }
.chip.step:not(.passive)::before {
  content: ''; display: inline-block; width: .55rem; height: .62rem; margin: 0 .25rem -.05rem 0; background: currentColor;
  clip-path: polygon(50% 0, 100% 18%, 94% 66%, 50% 100%, 6% 66%, 0 18%);
}

@container (width < 44rem) {
  .route { grid-template-columns: 3.1rem minmax(0, 1fr) auto; column-gap: .5rem }
  .address, .answer { flex-flow: row wrap; align-items: baseline; column-gap: .6rem }
  .answer, .chain { grid-column: 2 / -1 }
  .chain:empty { display: none }
  .declared { grid-area: 1 / 3 }
}
`
