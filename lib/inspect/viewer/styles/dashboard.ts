/** The main page: its two columns, the filter and the form. */
export const DASHBOARD_STYLE = `
.dashboard { display: grid; grid-template-columns: minmax(0, 1fr); max-width: 120rem; margin: auto }
.dashboard section[id] { min-width: 0; scroll-margin-top: var(--bar) }
#routes, .side { padding: 0 1.5rem 2rem }
.heading { display: flex; flex-wrap: wrap; align-items: center; gap: .4rem .75rem; min-height: 3.75rem; padding: .75rem 0 .6rem }
.heading h1 { font-size: 1.35rem; letter-spacing: -.02em }
.heading h2 { font-size: 1rem; letter-spacing: -.01em }
.empty { padding: 2rem 1rem; border: 1px dashed var(--edge); border-radius: .6rem; color: var(--muted); text-align: center }

input, select, textarea, button { color: inherit; font: inherit }
input, select, textarea { border: 1px solid var(--edge); border-radius: .45rem; background: var(--surface) }
::placeholder { color: var(--muted); opacity: 1 }
button { cursor: pointer }

.tools { padding-bottom: .6rem; background: var(--page) }
.filter { position: relative; flex: 0 1 21rem; margin-left: auto }
.filter input { width: 100%; padding: .4rem 2rem .4rem .7rem }
.filter kbd { position: absolute; top: .45rem; right: .5rem; padding: 0 .4rem; border-radius: .25rem; background: var(--sunken); color: var(--muted) }
.toggles, .toggles div { display: flex; flex-wrap: wrap; justify-content: space-between; gap: .3rem }
.toggles div { justify-content: start }
.toggles button { padding: .15rem .5rem; border: 1px solid var(--line); border-radius: 1rem; background: var(--surface); font-size: .75rem }
.toggles b { color: var(--muted); font-weight: 400 }
.toggles [name=method] { color: var(--tone, var(--muted)); font: 700 .7rem/1.125rem var(--mono) }
.toggles [name=findings] { color: var(--amber) }
.toggles button:hover { border-color: var(--edge) }
.toggles [aria-pressed=true] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); background: var(--sunken) }

#routes > .note { margin-top: .4rem }
.group h2 { padding: .9rem .1rem .35rem; font-size: .875rem }
.group h2 small { margin-left: .3rem; color: var(--muted); font-size: .75rem; font-weight: 400 }
.group ul { overflow: hidden; border: 1px solid var(--line); border-radius: .6rem; background: var(--surface) }
/* Only the rows on screen are laid out, which keeps thousands of them smooth. */
.group .route { content-visibility: auto; contain-intrinsic-size: auto 2.5rem }

.request-line { display: flex; align-items: center; gap: .4rem; font-family: var(--mono) }
.request-line > * { flex: none }
.request-line :is(select, input, button) { height: 2.2rem; padding: 0 .6rem }
.request-line select { font-size: .78rem; font-weight: 700 }
.request-line input { flex: 1; min-width: 0 }
.request-line button { padding: 0 1rem; border: 0; border-radius: .45rem; background: var(--accent); color: var(--surface); font-weight: 700 }
#extras > summary { width: fit-content; padding: .4rem 0; color: var(--muted); font-size: .8rem }
.extras { display: flex; flex-wrap: wrap; gap: .4rem 1rem; padding-bottom: .6rem; font-size: .8rem }
.extras select { margin-left: .25rem; padding: .2rem }
.extras textarea { width: 100%; padding: .4rem .6rem; font: .78rem/1.5 var(--mono); resize: vertical }
#match .facts, .verdict { padding: .5rem .85rem }
#match .facts, .verdict + .picked:not(:empty) { border-top: 1px solid var(--line) }
#match .facts { grid-template-columns: 3.1rem minmax(0, 1fr); column-gap: .5rem }
#response > * { margin-top: .5rem }
#response .more { padding: 0 .85rem .3rem }
#response pre { max-height: 16rem; overflow: auto; padding: .6rem .85rem; border-top: 1px solid var(--line) }

@media (scripting: none) {
  .scripted { display: none !important }
  #match { margin-top: .6rem }
  .toggles button { pointer-events: none }
}
@media (scripting: enabled) { .unscripted { display: none } }
@media (width >= 72rem) {
  .dashboard { grid-template-columns: minmax(0, 1fr) clamp(28rem, 37%, 44rem) }
  .tools { position: sticky; top: var(--bar); z-index: 2 }
  .side {
    position: sticky; top: var(--bar); height: calc(100vh - var(--bar)); overflow-y: auto;
    border-left: 1px solid var(--line);
  }
}
@media (width < 36rem) {
  #routes, .side { padding-inline: .75rem }
  .filter { flex-basis: 100% }
}
`
