import { openPage } from '../../support/browser.js'
import { serveShop } from './shop.js'

export const shownPaths = (page) => page.locator('#routes .route:not([hidden]) .path').allTextContents()

export async function openViewer(test, { files, ...options } = {}) {
  const page = await openPage(test, options)
  const shop = await serveShop(files)
  await page.goto(`${shop.url}/_routes`)
  return { ...shop, page }
}
