export const MEBIBYTE = 1024 * 1024

/** `npm run faults` runs the full lengths, and `npm run test:slow` the short ones. */
export const LENGTHS =
  process.env.FAULTS === 'full'
    ? { loadSeconds: 300, stops: 10, crowd: 300 }
    : { loadSeconds: 10, stops: 2, crowd: 40 }
