export interface Post {
  id: number
  title: string
  author: string
  views: number
  draft: boolean
}

/** Fifty rows, of which every fifth has a title that needs escaping. */
export const POSTS: Post[] = Array.from({ length: 50 }, (_, index) => ({
  id: index + 1,
  title: index % 5 === 0 ? `Tips & "tricks" <${index}>` : `Notes from the road, part ${index}`,
  author: `Author ${index % 7}`,
  views: index * 137,
  draft: index % 4 === 0,
}))

/** The same with text beyond ASCII, which takes a slower way out of both servers. */
export const ACCENTED_POSTS: Post[] = POSTS.map((post) => ({ ...post, title: `${post.title} — café` }))

export const layout = (title: string, page: string): string => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <title>${title}</title>
  </head>
  <body>
    <main>${page}</main>
  </body>
</html>
`

export const TABLE = `<h1>Posts</h1>
<table>
  <tr><th>No.</th><th>Title</th><th>Author</th><th>Views</th><th>State</th></tr>
  {{#each posts}}
    {{> posts/row}}
  {{/each}}
</table>
`

export const row = (link: string): string => `<tr>
  <td>{{id}}</td>
  <td>${link}</td>
  <td>{{author}}</td>
  <td>{{views}}</td>
  <td>{{#if draft}}Draft{{else}}Published{{/if}}</td>
</tr>
`

/** The page as the views of a Waypost app, for `posts/index`. */
export const POSTS_VIEWS = {
  'app/views/layouts/application.hbs': layout('{{yield "title"}}', '{{yield}}'),
  'app/views/posts/index.hbs': `{{contentFor "title" "Posts"}}${TABLE}`,
  'app/views/posts/row.hbs': row('{{linkTo title (pathTo "posts/show" this)}}'),
}
