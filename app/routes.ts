import { defineRoutes } from 'waypost'
import Comment from './models/comment.js'
import Post from './models/post.js'

export default defineRoutes(function () {
  this.get('/', 'pages/home')
  this.get('/about', 'pages/about')

  // The scope hides a draft from every action, and with it the comments nested below.
  this.resource(
    'posts',
    { resource: Post, only: ['index', 'show'], param: 'slug', scope: () => Post.published() },
    function () {
      this.resource('comments', {
        resource: Comment,
        only: ['index', 'create'],
        scope: (comments) => comments.sort('-id'),
      })
    },
  )
})
