/** The development error pages. */
export const ERROR_STYLE = `
.failure { max-width: 58rem; margin: auto; padding: 2.5rem 1.25rem }
.failure > .label { color: var(--muted); font: 700 .8rem var(--mono) }
.failure h1 { margin: .6rem 0 .4rem; font-size: 1.55rem; line-height: 1.3; letter-spacing: -.015em; white-space: pre-wrap }
.failure h2 { margin: 1.75rem 0 .5rem; font-size: .95rem }
.failure h2 code { color: var(--red); font-size: inherit; font-weight: inherit }
.failure footer { margin-top: 2.5rem; color: var(--muted); font-size: .8rem }
.asked { margin-bottom: 1.5rem; font-family: var(--mono) }
.asked .verb, .padded code, .command { font-size: .85rem }
.padded { padding: .7rem 1rem }
.command { user-select: all }
.stack { overflow-x: auto; color: var(--muted); white-space: pre }
.stack b { color: var(--text) }

.excerpt + .excerpt { margin-top: .75rem }
.excerpt figcaption { padding: .45rem 1rem; border-bottom: 1px solid var(--line); background: var(--sunken) }
.excerpt .source { color: var(--text); font-size: .8rem }
.excerpt pre { display: grid; overflow-x: auto; padding: .5rem 0; font-size: .82rem; line-height: 1.75; white-space: pre; outline-offset: -2px }
.excerpt pre > * { padding-right: 1rem; color: inherit }
.excerpt pre > ::before { content: attr(data-line); display: inline-block; width: 2.75rem; margin-right: 1rem; color: var(--muted); text-align: right }
.excerpt mark { background: color-mix(in srgb, var(--red) 12%, transparent); box-shadow: inset 3px 0 var(--red) }
`
