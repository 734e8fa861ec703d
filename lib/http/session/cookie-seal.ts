import { AES256GCM } from '@boringnode/encryption/drivers/aes_256_gcm'

export interface Contents {
  /** JSON text. */
  json: string
  /** Milliseconds since 1970. */
  expires: number
}

/** Encrypts with the first key, and decrypts with any. A value opens only under the cookie name it was made for. */
export class CookieSeal {
  #loaded: AES256GCM[] | undefined

  constructor(private readonly keys: () => readonly string[]) {}

  close(name: string, { json, expires }: Contents): string {
    return this.#ciphers[0]!.encrypt(`${expires} ${json}`, { purpose: name })
  }

  /** Gives nothing for a value that is forged, damaged or out of date. */
  open(name: string, sealed: string): (Contents & { byOldKey: boolean }) | undefined {
    for (const [index, cipher] of this.#ciphers.entries()) {
      const text = cipher.decrypt<string>(sealed, name)
      if (typeof text !== 'string') continue
      const expires = parseInt(text, 10)
      return expires > Date.now()
        ? { json: text.slice(text.indexOf(' ') + 1), expires, byOldKey: index > 0 }
        : undefined
    }
    return undefined
  }

  get #ciphers(): AES256GCM[] {
    return (this.#loaded ??= this.keys().map((key) => new AES256GCM({ id: 'w', key })))
  }
}
