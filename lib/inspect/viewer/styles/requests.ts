/** The list of requests, and a request's waterfall. */
export const REQUESTS_STYLE = `
.live { display: flex; align-items: center; gap: .3rem; margin-left: auto; color: var(--muted); font-size: .8rem }
.live input { accent-color: var(--accent) }
#request-list { overflow: hidden; border: 1px solid var(--line); border-radius: .6rem; background: var(--surface) }
#request-list:empty, #request-list:not(:empty) + .empty { display: none }
#request-list > li + li { border-top: 1px solid var(--line) }
#request-list > li > details > summary { display: block; padding: .45rem .85rem; outline-offset: -2px }
#request-list > li > details > summary:hover, #request-list > li > [open] > summary { background: var(--sunken) }
summary::-webkit-details-marker { display: none }

.request { display: flex; align-items: baseline; gap: .5rem; font-size: .75rem; font-weight: 400; white-space: nowrap }
.url { flex: 1; min-width: 3rem; overflow: hidden; font: 600 .8rem var(--mono); text-overflow: ellipsis }
.flag { color: var(--tone); font-weight: 600 }
.time { min-width: 3.3rem; font-size: .72rem; font-variant-numeric: tabular-nums; text-align: right; white-space: nowrap }
.detail { display: grid; grid-template-columns: minmax(0, 1fr); gap: .5rem; padding: .6rem .85rem }
.outcome { display: flex; justify-content: space-between; align-items: baseline; gap: 1rem; font-size: .8rem }
.outcome .source { color: inherit; font-weight: 700 }
.outcome > a { font-size: .72rem; text-decoration: none; white-space: nowrap }

.span { display: grid; grid-template-columns: minmax(0, min(42%, 20rem)) minmax(0, 1fr) 3.3rem; gap: .5rem; align-items: center; min-height: 1.5rem }
.span .label { overflow: hidden; font: .72rem var(--mono); text-overflow: ellipsis; white-space: nowrap }
.span small { color: var(--muted); font-size: inherit }
.span svg { width: 100%; height: .6rem; border-radius: 2px; background: var(--sunken); fill: var(--fill) }
.span .time { color: var(--muted) }
.waterfall > li { --fill: light-dark(#14a394, #2dd4bf) }
.waterfall > [data-kind=routing] { --fill: var(--edge); color: var(--muted) }
.waterfall > :is([data-kind=step], [data-kind=middleware]) { --fill: light-dark(#475569, #cbd5e1) }
.waterfall > [data-kind=query] { --fill: light-dark(#4f83f1, #7cb1fb) }
.waterfall > [data-kind=render] { --fill: light-dark(#9468f2, #b49cfc) }
.waterfall > [data-flagged=true] { --fill: light-dark(#e08a0b, #fbbf24) }
.waterfall > [data-ending=threw] { --fill: var(--red) }
[data-kind=render] .label { padding-left: .9rem }
[data-kind=query] .label { color: var(--blue) }
[data-flagged=true] .label { color: var(--amber) }
[data-kind=query] .label::before { content: '▸'; display: inline-block; width: .9rem }
[data-kind=query] [open] .label::before { content: '▾' }
summary.span:hover .label { text-decoration: underline }
.ending { color: var(--accent) }
.ending::before { content: '← ' }
[data-ending=threw] .ending { color: var(--red) }
.plan { margin: .15rem 0 .4rem .9rem; padding: .5rem .65rem; border-radius: .4rem; background: var(--page); font-size: .75rem }

.single { max-width: 60rem; margin: auto; padding: 1.5rem }
.single h1 { margin-bottom: 1rem }
.single .url { font-size: 1.1rem }
@media (width < 36rem) { .calls { display: none } .single { padding-inline: .75rem } }
`
