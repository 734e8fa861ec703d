import { byId } from './dom.js'
import { startFilter } from './filter.js'
import { startLiveList } from './live-list.js'
import { startTryUrl } from './try-url.js'

const SHORTCUTS: Record<string, string> = { '/': 'filter', t: 'url' }

startFilter()
startTryUrl(startLiveList())

addEventListener('keydown', (event) => {
  const field = SHORTCUTS[event.key]
  const isTyping = (event.target as Element).matches('input:not([type=checkbox]), textarea, select')
  if (!field || isTyping || event.ctrlKey || event.metaKey || event.altKey) return
  event.preventDefault()
  byId(field).focus()
  byId(field).select()
})
