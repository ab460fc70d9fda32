import { closest, distance } from 'fastest-levenshtein';

/** The caller's arguments or data are at fault, and the message says how. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Throws unless `value` is a number from `low` to `high`. */
export function requireRange(what: string, value: number, low: number, high: number): void {
  if (typeof value === 'number' && value >= low && value <= high) return;
  throw new InputError(`${what} must be from ${low} to ${high}, not ${value}.`);
}

/** Throws unless `value` is a whole number from `low` to `high`. */
export function requireWhole(what: string, value: number, low: number, high: number): void {
  requireRange(what, value, low, high);
  if (!Number.isInteger(value)) throw new InputError(`${what} must be whole, not ${value}.`);
}

/** The entry called `name`, or an error that lists the choices. */
export function requireNamed<T extends { readonly name: string }>(
  what: string,
  name: string,
  choices: readonly T[],
): T {
  const found = choices.find((choice) => choice.name === name);
  if (found) return found;
  const list = choices.map((choice) => choice.name).join(', ');
  const plain = String(name).toLowerCase().replace(/[_ ]/g, '-');
  const near = closest(
    plain,
    choices.map((choice) => choice.name),
  );
  const hint =
    distance(plain, near) <= Math.min(3, near.length / 3) ? ` Did you mean ${near}?` : '';
  throw new InputError(`There is no ${what} called "${name}".${hint} Choose from: ${list}.`);
}

/** How many samples of `channels` interleaved I/Q channels a buffer holds. */
export function countSamples(samples: Float32Array, channels: number): number {
  if (!(samples instanceof Float32Array)) throw new InputError('Samples must be a Float32Array.');
  if (samples.length % (2 * channels) === 0) return samples.length / (2 * channels);
  throw new InputError(
    `${samples.length} numbers are not a whole number of I/Q samples on ${channels} channel(s).`,
  );
}
