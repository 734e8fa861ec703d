export const missedTargets: string[] = []

export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2
}

export function heading(title: string): void {
  console.log(`\n${title}`)
}

/** Prints the median of the samples with their range, and gives it. */
export function figure(label: string, samples: readonly number[], unit: string): number {
  const range =
    samples.length > 1 ? `  (${format(Math.min(...samples))} to ${format(Math.max(...samples))})` : ''
  console.log(`  ${label.padEnd(52)}${format(median(samples)).padStart(10)} ${unit}${range}`)
  return median(samples)
}

/** Prints a ratio, and whether it meets its target, if it has one. */
export function ratio(
  label: string,
  value: number,
  target: { atLeast?: number; atMost?: number } = {},
): void {
  const { atLeast, atMost } = target
  const wanted = [atLeast !== undefined && `at least ${atLeast}`, atMost !== undefined && `at most ${atMost}`]
    .filter(Boolean)
    .join(', ')
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity)
  if (!met) missedTargets.push(label)
  console.log(
    `  ${label.padEnd(52)}${value.toFixed(2).padStart(10)} x${wanted && `  ${met ? 'met' : 'MISSED'} (${wanted})`}`,
  )
}

function format(value: number): string {
  return value.toLocaleString(
    'en',
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  )
}
