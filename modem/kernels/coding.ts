// The K=7 rate-1/2 code (171, 133 octal), and moving bits through an interleaver's table.
import { need } from './check.js';

/** The generators with the newest bit lowest. */
const POLYNOMIALS = [0x4f, 0x6d];
const MEMORY = 6;
const STATES = 64;
const SOFT_LIMIT = 511;

const [outputA, outputB] = POLYNOMIALS.map((polynomial) =>
  Uint8Array.from({ length: 2 * STATES }, (_, window) => {
    let parity = 0;
    for (let taps = window & polynomial; taps > 0; taps >>= 1) parity ^= taps & 1;
    return parity;
  }),
);

/** Coded bits for `length` bytes and the tail. */
export function convolutionalBits(length: number): number {
  return 2 * (8 * length + MEMORY);
}

/** Elements of scratch that `viterbi` needs for `length` bytes. */
export function viterbiScratch(length: number): number {
  return Math.ceil((8 * length + MEMORY) / MEMORY) * STATES;
}

/** Encodes bytes, high bit first, and six zeros after them. One coded bit to an element. */
export function convolutionalEncode(bytes: Uint8Array, length: number, coded: Uint8Array): void {
  need(length <= bytes.length && convolutionalBits(length) <= coded.length);
  let window = 0;
  for (let t = 0; t < 8 * length + MEMORY; t++) {
    const bit = t < 8 * length ? (bytes[t >> 3] >> (7 - (t & 7))) & 1 : 0;
    window = ((window << 1) | bit) & 127;
    coded[2 * t] = outputA[window];
    coded[2 * t + 1] = outputB[window];
  }
}

/** Bit b of label i, counted from the high end, is coded[order[b · cells + i]]. */
export function gatherLabels(
  coded: Uint8Array,
  order: Int32Array,
  cells: number,
  bits: number,
  labels: Uint8Array,
): void {
  need(bits <= 8, 'at most 8 bits a label');
  need(cells * bits <= order.length && cells <= labels.length);
  for (let i = 0; i < cells; i++) {
    let label = 0;
    for (let b = 0; b < bits; b++) {
      const index = order[b * cells + i];
      need(index >>> 0 < coded.length);
      label = (label << 1) | coded[index];
    }
    labels[i] = label;
  }
}

/** coded[k] = Σ soft[i] over the slots with order[i] = k. Returns the mean magnitude of `coded`. */
export function scatterSoft(
  soft: Float32Array,
  order: Int32Array,
  slots: number,
  coded: Float32Array,
  codedBits: number,
): number {
  need(slots <= soft.length && slots <= order.length && codedBits <= coded.length);
  coded.fill(0, 0, codedBits);
  for (let i = 0; i < slots; i++) {
    need(order[i] >>> 0 < codedBits);
    coded[order[i]] += soft[i];
  }
  let sum = 0;
  for (let i = 0; i < codedBits; i++) sum += Math.abs(coded[i]);
  return sum / codedBits;
}

/** In the low six bits, the survivor's state at the last checkpoint; above them, its metric. */
const paths = [new Int32Array(STATES), new Int32Array(STATES)];

function level(value: number): number {
  return value > -SOFT_LIMIT ? Math.round(Math.min(value, SOFT_LIMIT)) : -SOFT_LIMIT;
}

/**
 * Soft Viterbi decoding of what `convolutionalEncode` made from `length` bytes. Soft bits are
 * positive for a 0; they are multiplied by `scale` and rounded to at most ±511.
 *
 * Every six steps each survivor notes the state it was in six steps earlier. A state is the last
 * six input bits, so following the notes back spells the message.
 */
export function viterbi(
  soft: Float32Array,
  length: number,
  scale: number,
  scratch: Int16Array,
  bytes: Uint8Array,
): void {
  const steps = 8 * length + MEMORY;
  need(2 * steps <= soft.length && length <= bytes.length);
  need(viterbiScratch(length) <= scratch.length);
  let [now, next] = paths;
  for (let state = 0; state < STATES; state++) now[state] = state && -13000 * STATES + state;
  let group = 0;
  for (let t = 0; t < steps; t++) {
    const a = level(soft[2 * t] * scale) * STATES;
    const b = level(soft[2 * t + 1] * scale) * STATES;
    for (let state = 0; state < STATES; state++) {
      const branch = (1 - 2 * outputA[state]) * a + (1 - 2 * outputB[state]) * b;
      const low = now[state >> 1] + branch;
      const high = now[(state >> 1) + STATES / 2] - branch;
      next[state] = low + ((high - low) & (((low >> MEMORY) - (high >> MEMORY)) >> 31));
    }
    const held = now;
    now = next;
    next = held;
    if ((steps - 1 - t) % MEMORY > 0) continue;
    const base = now[0] & -STATES;
    for (let state = 0; state < STATES; state++) {
      scratch[group * STATES + state] = now[state] & (STATES - 1);
      now[state] = ((now[state] - base) & -STATES) | state;
    }
    group++;
  }
  let state = 0;
  let pending = 0;
  let pendingBits = 0;
  while (--group > 0) {
    state = scratch[group * STATES + state];
    pending |= state << pendingBits;
    pendingBits += MEMORY;
    if (pendingBits < 8 || length === 0) continue;
    bytes[--length] = pending;
    pending >>= 8;
    pendingBits -= 8;
  }
}
