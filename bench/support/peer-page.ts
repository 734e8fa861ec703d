import Handlebars from 'handlebars'
import { layout, type Post, row, TABLE } from './posts-page.js'

const { escapeExpression, SafeString } = Handlebars

// One helper for the whole link, with the path written out: less work than Waypost's two helpers and named route.
Handlebars.registerHelper('linkToPost', ({ id, title }: Post) => {
  return new SafeString(`<a href="/posts/${escapeExpression(String(id))}">${escapeExpression(title)}</a>`)
})

function precompile(source: string): HandlebarsTemplateDelegate {
  const options = {
    knownHelpers: { linkToPost: true },
    knownHelpersOnly: true,
    preventIndent: true,
    data: false,
  }
  return Handlebars.template(new Function(`return ${Handlebars.precompile(source, options)}`)())
}

Handlebars.registerPartial('posts/row', precompile(row('{{linkToPost this}}')))
const table = precompile(TABLE)
const wrap = precompile(layout('{{title}}', '{{{body}}}'))

/** The same page from stock Handlebars, precompiled with the options that make it fastest. */
export function renderPosts(posts: Post[]): string {
  return wrap({ title: 'Posts', body: table({ posts }) })
}
