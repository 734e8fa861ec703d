import { allowAnyone, defineRoutes } from 'waypost'
import Comment from './models/comment.js'
import Post from './models/post.js'

export default defineRoutes({ before: 'loadUser' }, function () {
  this.get('/', 'pages/home')
  this.get('/about', 'pages/about')

  // The scope hides a draft from every action, and with it the comments that are nested below.
  const scope = () => Post.published()
  this.resource('posts', { resource: Post, only: ['index', 'show'], param: 'slug', scope }, function () {
    this.resource('comments', {
      resource: Comment,
      only: ['index', 'create'],
      before: allowAnyone,
      live: true,
      scope: (comments) => comments.sort('-id'),
    })
  })

  this.namespace('admin', { before: 'requireUser', layout: 'admin' }, function () {
    this.redirect('/', '/admin/posts', 302)
    this.resource('posts', { resource: Post, scope: (posts) => posts.sort('-id') }, function () {
      this.member.post('/publish')
    })
    this.resource('comments', {
      resource: Comment,
      only: ['index', 'destroy'],
      scope: (comments) => comments.sort('-id').include('post'),
    })
  })

  // From `waypost generate auth`. Every user is an administrator, so sign-up is for the first one only.
  this.get('/sign-up', 'account/new', { before: 'requireNoAccount' })
  this.post('/sign-up', 'account/create', { before: 'requireNoAccount' })
  this.get('/sign-in', 'session/new')
  this.post('/sign-in', 'session/create')
  this.delete('/sign-out', 'session/destroy')
  this.get('/account', 'account/show', { before: 'requireUser', layout: 'admin' })
  this.patch('/account', 'account/update', { before: 'requireUser', layout: 'admin' })
})
