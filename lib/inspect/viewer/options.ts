import { z } from 'zod'

export const EDITORS: Record<string, string> = {
  vscode: 'vscode://file{file}:{line}',
  cursor: 'cursor://file{file}:{line}',
  zed: 'zed://file{file}:{line}',
  sublime: 'subl://open?url=file://{file}&line={line}',
  idea: 'idea://open?file={file}&line={line}',
  webstorm: 'webstorm://open?file={file}&line={line}',
}

export const viewerSettings = z.strictObject({
  /** What links to source files open: `vscode`, `cursor`, `zed`, `sublime`, `idea`, `webstorm`, or a URL with `{file}` and `{line}`. */
  editor: z
    .string()
    .refine(
      (editor) => Object.hasOwn(EDITORS, editor) || editor.includes('{file}'),
      `expected one of ${Object.keys(EDITORS).join(', ')}, or a URL with {file} and {line}`,
    )
    .default('vscode'),
  /** More names of fields, parameters and headers whose values are never shown. */
  mask: z.array(z.string().min(1)).default([]),
})

export const viewerOptions = viewerSettings.extend({
  /** Where the router is mounted. Default: where the last request found it. */
  baseUrl: z
    .string()
    .regex(/^(\/[^/?#]+)*$/, "expected a path such as '/api'")
    .optional(),
})

/** The options of `viewer()`. */
export type ViewerOptions = z.input<typeof viewerOptions>
export type ViewerSettings = z.output<typeof viewerOptions>
