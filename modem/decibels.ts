/** A power ratio from decibels. */
export function fromDb(decibels: number): number {
  return 10 ** (decibels / 10);
}

/** Decibels from a power ratio. */
export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}
