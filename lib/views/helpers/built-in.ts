import Handlebars from 'handlebars'
import type { Assets } from '../assets.js'
import { OVERLAY_HELPER } from '../compiler/parse.js'
import type { Helper } from '../helper.js'
import type { TemplateLibrary } from '../template-library.js'
import { dateHelpers } from './dates.js'
import { json } from './json.js'
import { layoutHelpers } from './layouts.js'
import { linkHelpers } from './links.js'
import { logicHelpers } from './logic.js'
import { overlay } from './overlay.js'
import { textHelpers } from './text.js'

export function builtInHelpers(library: TemplateLibrary, assets: Assets): Record<string, Helper> {
  const { log, lookup } = Handlebars.create().helpers
  return {
    log: log!,
    lookup: lookup!,
    [OVERLAY_HELPER]: overlay,
    json,
    ...layoutHelpers(library),
    ...linkHelpers(assets),
    ...logicHelpers,
    ...dateHelpers,
    ...textHelpers,
  }
}
