/** The palette, and the small parts that every page shares. */
export const BASE_STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f6f8f7, #0d1312);
  --surface: light-dark(#ffffff, #151d1c);
  --sunken: light-dark(#eef2f1, #1e2826);
  --line: light-dark(#dde4e2, #2a3533);
  --edge: light-dark(#82908c, #6b7a77);
  --text: light-dark(#17211f, #e6edeb);
  --muted: light-dark(#55635f, #9fafab);
  --accent: light-dark(#0b6b64, #5eead4);
  --blue: light-dark(#1d4ed8, #93c5fd);
  --green: light-dark(#166534, #86efac);
  --amber: light-dark(#8a4b08, #fcd34d);
  --violet: light-dark(#6d28d9, #c4b5fd);
  --red: light-dark(#b42318, #fda29b);
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'Liberation Mono', monospace;
  --bar: 3rem;
}
*, ::before, ::after { box-sizing: border-box }
[hidden] { display: none !important }
body {
  margin: 0; background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: .875rem/1.5 -apple-system, 'Segoe UI', Inter, Roboto, 'Liberation Sans', system-ui, sans-serif;
}
h1, h2, p, ul, ol, dl, dd, pre, figure { margin: 0; padding: 0 }
ul, ol { list-style: none }
a { color: var(--accent) }
code, pre, kbd, .source { font: .75rem/1.6 var(--mono) }
pre { white-space: pre-wrap }
summary { cursor: pointer }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px }
section:focus-visible { outline: 0 }
.muted { color: var(--muted) }

.bar {
  position: sticky; top: 0; z-index: 3; display: flex; align-items: center; gap: 1.25rem; height: var(--bar);
  padding: 0 1.5rem; border-bottom: 1px solid var(--line); background: var(--surface); white-space: nowrap;
}
.bar nav { display: flex; flex: 1; gap: .125rem }
.bar nav a { padding: .3rem .6rem; border-radius: .4rem; color: var(--muted); text-decoration: none }
.bar nav a:hover { background: var(--sunken); color: var(--text) }
.bar .apart { margin-left: auto }
.brand { display: flex; align-items: center; gap: .4rem; color: inherit; font-size: 1rem; font-weight: 700; text-decoration: none }
.brand svg { flex: none; width: 1.4rem; fill: var(--accent) }

.card { overflow: hidden; border: 1px solid var(--line); border-radius: .6rem; background: var(--surface) }
.source { color: var(--muted); text-decoration: underline var(--line); text-underline-offset: .2em }
span.source { text-decoration: none }
a.source:hover { color: var(--accent); text-decoration-color: currentColor }

[data-verb=GET], [value=GET], [data-class='3'] { --tone: var(--blue) }
[data-verb=POST], [value=POST], [data-class='2'] { --tone: var(--green) }
[data-verb=PUT], [value=PUT], [data-verb=PATCH], [value=PATCH], [data-class='4'], .warning, .flag { --tone: var(--amber) }
[data-verb=DELETE], [value=DELETE], [data-class='5'], .error { --tone: var(--red) }
.verb, .status { color: var(--tone, var(--muted)); font: 700 .72rem/1.25rem var(--mono); white-space: nowrap }
.status, .flag {
  display: inline-block; padding: 0 .4rem; border-radius: .3rem; background: color-mix(in srgb, var(--tone, var(--muted)) 11%, transparent);
}
.note {
  padding: .35rem .65rem; border-left: 3px solid var(--tone); border-radius: .3rem; font-size: .8rem;
  background: color-mix(in srgb, var(--tone) 8%, var(--surface));
}
.note b { color: var(--tone); font: 700 .75rem var(--mono) }

.facts { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .2rem 1rem; align-items: baseline; font-size: .8rem }
.facts:empty { display: none }
.facts dt { color: var(--muted) }
.headers { grid-template-columns: fit-content(40%) minmax(0, 1fr); margin: .3rem 0; font: .72rem/1.5 var(--mono) }
.mores { display: flex; flex-wrap: wrap; gap: 0 1.25rem }
.more[open] { flex-basis: 100% }
.more > summary { padding: .2rem 0; color: var(--muted); font-size: .8rem }

pre .keyword { color: var(--violet) }
pre .string { color: var(--accent) }
pre .number { color: var(--blue) }
pre .comment { color: var(--muted); font-style: italic }

@media (width < 36rem) {
  .bar { gap: .5rem; padding: 0 .75rem; font-size: .8rem }
  .bar nav a { padding-inline: .35rem }
  .brand { gap: 0; font-size: 0 }
}
`
