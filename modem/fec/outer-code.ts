import type { Slots } from './interleaver.js';

/** An outer code with its interleaver: bytes to one label a cell, and soft bits back to bytes. */
export interface OuterCodec {
  encode(bytes: Uint8Array, length: number, slots: Slots, labels: Uint8Array): void;
  decode(soft: Float32Array, slots: Slots, length: number, bytes: Uint8Array): void;
}

export interface OuterCode {
  readonly name: string;
  codedBits(length: number): number;
  create(maxLength: number, maxSlots: number): OuterCodec;
}
