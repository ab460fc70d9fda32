export function countOnes(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}

/** Bits that differ between two arrays of the same length. */
export function countBitErrors(a: Uint8Array, b: Uint8Array): number {
  let errors = 0;
  for (let i = 0; i < a.length; i++) errors += countOnes(a[i] ^ b[i]);
  return errors;
}
