import MarkdownIt from 'markdown-it'

// By default it escapes raw HTML and refuses `javascript:` links, so its output can be printed as it is.
const parser = new MarkdownIt({ typographer: true })

export default function markdown(text: string) {
  // The tabindex lets a keyboard scroll long lines of code.
  return parser.render(text).replaceAll('<pre>', '<pre tabindex="0">')
}
