export type { RequestOptions, SubmitOptions, TestClient } from './client.js'
export type { Fields } from './fields.js'
export type { TestResponse } from './response.js'
export { testApp, type TestApp, type TestAppOptions } from './test-app.js'
