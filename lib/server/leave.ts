import type { NextFunction, Request, Response } from 'express'

/** Notes how a request came from a parent app, and gives the function that hands it back in that state. */
export function leaving(request: Request, response: Response, parent: NextFunction): () => void {
  const headers = response.getHeaders()
  // Where the parent's `render` and `sendFile` report their failures.
  const { next } = request
  return () => {
    request.next = next
    // The parent's own pages must not get this app's headers.
    if (!response.headersSent) {
      for (const name of response.getHeaderNames()) response.removeHeader(name)
      for (const [name, value] of Object.entries(headers)) response.setHeader(name, value!)
    }
    parent()
  }
}
