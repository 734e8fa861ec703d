/** A response, read to its end. `Body` is the shape that you expect of its JSON. */
export interface TestResponse<Body = unknown> {
  status: number
  headers: Headers
  text: string
  bytes: Buffer
  /** The parsed JSON, if the response is JSON. */
  body: Body
  /** The path and query that answered, after any redirects. */
  path: string
  /** The `Location` header. */
  location: string | undefined
  /** The paths that redirects led to, in order. */
  redirects: string[]
}

export async function readResponse<Body>(
  response: Response,
  path: string,
  redirects: string[],
): Promise<TestResponse<Body>> {
  const { status, headers } = response
  const bytes = Buffer.from(await response.arrayBuffer())
  const text = bytes.toString()
  const isJson = text !== '' && /^[^;]*[/+]json\s*(;|$)/i.test(headers.get('content-type') ?? '')
  const body = (isJson ? JSON.parse(text) : undefined) as Body
  return {
    status,
    headers,
    text,
    bytes,
    body,
    path,
    location: headers.get('location') ?? undefined,
    redirects,
  }
}
