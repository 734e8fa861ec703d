import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { ValidationError } from 'waypost/model'

const SHORTEST = 12
// Normalising a long run of accents takes time by the square of its length, and no other request is served meanwhile.
const LONGEST = 1024

// 32 MiB for each hash. A hash records its own cost, so raising this locks nobody out.
const COST = { N: process.env.NODE_ENV === 'test' ? 2 ** 8 : 2 ** 15, r: 8, p: 3 }

const STORED = /^scrypt\$N=(\d+),r=(\d+),p=(\d+)\$([\w-]{22})\$([\w-]{43})$/

/** Refuses a password that is too short or too long. */
export async function hashPassword(password: string): Promise<string> {
  if (password.length > LONGEST)
    throw new ValidationError({ password: [`Password must have at most ${LONGEST} characters`] })
  if ([...password].length < SHORTEST)
    throw new ValidationError({ password: [`Password must have at least ${SHORTEST} characters`] })
  const salt = randomBytes(16).toString('base64url')
  const key = await derive(password, salt, COST)
  return `scrypt$N=${COST.N},r=${COST.r},p=${COST.p}$${salt}$${key.toString('base64url')}`
}

/** With no hash it does the same work, so that the time does not tell who has an account. */
export async function verifyPassword(password: string, hash = ''): Promise<boolean> {
  if (password.length > LONGEST) return false
  const [, N, r, p, salt = '', key] = STORED.exec(hash) ?? []
  const given = await derive(password, salt, key ? { N: Number(N), r: Number(r), p: Number(p) } : COST)
  return key !== undefined && timingSafeEqual(given, Buffer.from(key, 'base64url'))
}

function derive(password: string, salt: string, cost: typeof COST): Promise<Buffer> {
  const options = { ...cost, maxmem: 256 * cost.N * cost.r }
  return new Promise((resolve, reject) => {
    // Normalised, since keyboards differ in how they spell an accented letter.
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    )
  })
}
