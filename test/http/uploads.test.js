import { existsSync, mkdirSync, readFileSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { eventually, failureOf } from '../support/app.js'
import { Echo, formData, openSocket, post, postHead, routeOf, temporaryFiles } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

const MULTIPART = 'multipart/form-data; boundary=b'
const partHead = (filename) =>
  `--b\r\nContent-Disposition: form-data; name="f"; filename="${filename}"\r\nContent-Type: application/octet-stream\r\n\r\n`

async function uploads(Class, options) {
  const served = await serveRoute(Class, { uploadDirectory: 'uploads', ...options })
  return {
    ...served,
    send: (entries) => post(`${served.url}/items/1`, formData(entries)),
    sendText: (text) => post(`${served.url}/items/1`, text, { 'content-type': MULTIPART }),
    cleaned: () => eventually(() => temporaryFiles(served.root).length === 0),
  }
}

describe('uploads', () => {
  it('offers each file on disk, with its name intact, until the request is over', async () => {
    const { send, cleaned } = await uploads(
      routeOf((route) => ({
        cover: route.file('post[cover]'),
        photos: route.files('photos').map(({ path }) => readFileSync(path, 'utf8')),
        body: route.body(),
      })),
    )
    const large = 'x'.repeat(300_000)
    expect(
      await send([
        ['post[cover]', 'é', 'résumé "日本".pdf'],
        ['photos[]', large, 'a'],
        ['title', 'Hi'],
        ['photos[]', '', 'b'],
      ]),
    ).to.eql({
      status: 200,
      cover: { field: 'post[cover]', name: 'résumé "日本".pdf', type: 'application/pdf', size: 2 },
      photos: [large, ''],
      body: { title: 'Hi' },
    })
    await cleaned()
  })

  it('drops folders from a name, and counts an empty file input as no file', async () => {
    const { sendText } = await uploads(Echo, { limits: { files: 2 } })
    const parts = [
      partHead(''),
      `${partHead('../../a.txt')}1`,
      partHead(''),
      `${partHead('C:\\\\x\\\\b.txt')}2`,
    ]
    const { files } = await sendText(`${parts.join('\r\n')}\r\n--b--`)
    expect(files.map(({ name }) => name)).to.eql(['a.txt', 'b.txt'])
    const nameless = `${partHead('')}${'x'.repeat(100_000)}\r\n`
    expect(await sendText(`${nameless.repeat(3)}--b--`)).to.include({ code: 'REQUEST_TOO_MANY_VALUES' })
  })

  it('keeps a file that is moved, and replaces another only when told to', async () => {
    let last
    const { send, root, cleaned } = await uploads(
      routeOf((route) => {
        last = route.file('f')
        return last.moveTo(join(root, 'kept/a.pdf'), { overwrite: 'overwrite' in route.body() })
      }),
    )
    const kept = () => readFileSync(join(root, 'kept/a.pdf'), 'utf8')
    await send([['f', 'one', 'a']])
    expect(await send([['f', 'two', 'a']])).to.include({ code: 'UPLOAD_EXISTS' })
    expect(kept()).to.equal('one')
    await send([
      ['f', 'three', 'a'],
      ['overwrite', ''],
    ])
    await cleaned()
    expect([kept(), last.path]).to.eql(['three', join(root, 'kept/a.pdf')])
    expect(await failureOf(last.moveTo(join(root, 'late')))).to.include({ code: 'UPLOAD_GONE' })
  })

  it('leaves no file when the request is refused or fails', async () => {
    const { send, sendText, cleaned, server } = await uploads(
      routeOf(() => Promise.reject(new Error('Broken'))),
      { limits: { upload: 2000, files: 2 } },
    )
    const file = ['f', 'text', 'a.pdf']
    expect(await send([file])).to.include({ status: 500 })
    expect(await send([file, ['_method', 'PUT']])).to.include({ status: 405 })
    expect(await send([file, file, file])).to.include({ status: 413, code: 'REQUEST_TOO_MANY_VALUES' })
    expect(await send([['f', 'x'.repeat(2000), 'a']])).to.include({ status: 413, code: 'REQUEST_TOO_LARGE' })
    expect(await sendText(`${partHead('a')}no end`)).to.include({ status: 400, code: 'REQUEST_MALFORMED' })
    const socket = await openSocket(server)
    const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`
    socket.write(postHead(`Content-Type: ${MULTIPART}`, 'Transfer-Encoding: chunked'))
    socket.write(chunk(partHead('a') + 'x'.repeat(1000)) + chunk('x'.repeat(1000)))
    await eventually(() => socket.received.includes('REQUEST_TOO_LARGE'))
    await cleaned()
  })

  it('leaves no file, and runs no Route, when an upload is cut off', async () => {
    let runs = 0
    const { server, root, cleaned, logs } = await uploads(routeOf(() => runs++))
    const socket = await openSocket(server)
    socket.write(
      postHead(`Content-Type: ${MULTIPART}`, 'Content-Length: 99999') + partHead('a') + 'x'.repeat(500),
    )
    await eventually(() => temporaryFiles(root).length === 2)
    socket.destroy()
    await cleaned()
    expect(runs).to.equal(0)
    expect(logs.filter(({ level }) => level >= 50)).to.eql([])
  })

  it('keeps the file for a Route that is still running when its client leaves', async () => {
    let socket
    const { server, root, cleaned } = await uploads(
      routeOf(async (route) => {
        socket.destroy()
        await eventually(() => route.response.closed)
        await route.file('f').moveTo(join(root, 'kept'))
      }),
    )
    const body = `${partHead('a')}text\r\n--b--`
    socket = await openSocket(server)
    socket.write(postHead(`Content-Type: ${MULTIPART}`, `Content-Length: ${body.length}`) + body)
    await eventually(() => existsSync(join(root, 'kept')))
    await cleaned()
  })

  it('answers 500 when the files cannot be written, and goes on serving', async () => {
    const { send } = await uploads(Echo, { uploadDirectory: 'package.json/uploads' })
    expect(await send([['f', 'x'.repeat(300_000), 'a']])).to.include({ status: 500 })
    expect(await send([['a', 'b']])).to.include({ status: 200 })
  })

  it('removes what a killed process left, once it is a day old', async () => {
    const { send, root } = await uploads(Echo)
    for (const name of ['waypost-upload-old', 'waypost-upload-new', 'other']) {
      mkdirSync(join(root, 'uploads', name), { recursive: true })
      if (!name.endsWith('new')) utimesSync(join(root, 'uploads', name), 1, 1)
    }
    await send([['f', 'x', 'a']])
    expect(temporaryFiles(root))
      .to.include.members(['waypost-upload-new', 'other'])
      .and.not.include('waypost-upload-old')
  })

  it('deletes and logs the upload of a pipelined request whose turn never comes', async () => {
    let received
    const stored = new Promise((resolve) => (received = resolve))
    const { server, logs, cleaned } = await uploads(
      routeOf((route) => (route.method === 'get' ? new Promise(() => {}) : received())),
    )
    const socket = await openSocket(server)
    const body = `${partHead('a.txt')}text\r\n--b--\r\n`
    socket.write('GET /items/1 HTTP/1.1\r\nHost: localhost\r\n\r\n')
    socket.write(postHead(`Content-Type: ${MULTIPART}`, `Content-Length: ${body.length}`) + body)
    await stored
    socket.destroy()
    await cleaned()
    expect(logs.filter(({ aborted }) => aborted).map(({ method }) => method)).to.have.members(['GET', 'POST'])
  })
})
