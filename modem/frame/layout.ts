// Where the header and the body lie in a frame's grid. Row 0 is the waveform's reference block.
import { countSlots, type Slots } from '../fec/interleaver.js';
import { BPSK } from '../spacetime/codes.js';
import { BLOCK_ROWS, endRow, type Section } from '../spacetime/encoder.js';
import type { Waveform } from '../waveform/waveform.js';
import { CHECK_BYTES } from './body.js';
import { MAX_PAYLOAD_BYTES } from './header.js';
import { type Mode, MODES } from './modes.js';

/** A section, and the shape that its outer code sees. */
export interface Field extends Section, Slots {
  /** The length of a frame that ends with this field. */
  readonly frameSamples: number;
}

function field(waveform: Waveform, section: Section): Field {
  return {
    code: section.code,
    referenceRow: section.referenceRow,
    blocks: section.blocks,
    lanes: waveform.lanes,
    bits: section.code.bits,
    frameSamples: waveform.frameSamples(endRow(section)),
  };
}

export function headerField(waveform: Waveform): Field {
  return field(waveform, { code: BPSK, referenceRow: 0, blocks: waveform.headerBlocks });
}

export function bodyField({ waveform, code, outer }: Mode, payloadBytes: number): Field {
  const codedBits = outer.codedBits(payloadBytes + CHECK_BYTES);
  return field(waveform, {
    code,
    referenceRow: BLOCK_ROWS * (waveform.headerBlocks + Number(waveform.restartsPayload)),
    blocks: Math.ceil(codedBits / (code.bits * waveform.lanes)),
  });
}

function most(measure: (longest: Field) => number): number {
  return Math.max(...MODES.map((mode) => measure(bodyField(mode, MAX_PAYLOAD_BYTES))));
}

/** The worst case over all modes, which buffers are sized for. */
export const LARGEST = {
  bodyBytes: MAX_PAYLOAD_BYTES + CHECK_BYTES,
  cells: most((body) => body.blocks * body.lanes),
  slots: most(countSlots),
  gridSymbols: most((body) => endRow(body) * body.lanes),
  samples: most((body) => body.frameSamples),
} as const;
