// A grid holds one antenna's symbols: a row for each symbol interval and a lane for each tone.
import { kernels } from '../kernels/index.js';
import { capacityOf, type Split } from '../kernels/split.js';
import type { Codebook, Word } from './codebook.js';

/** Symbol intervals in an Alamouti block. */
export const BLOCK_ROWS = 2;
export const TRANSMIT_ANTENNAS = 2;

/** Writes the block [s1 s2; −s2* s1*] (2.1) into one lane: a column to each antenna's grid. */
export function writeBlock(
  grids: readonly Split[],
  lanes: number,
  row: number,
  lane: number,
  [re1, im1, re2, im2]: Word,
): void {
  const put = (antenna: number, interval: number, re: number, im: number): void => {
    const at = (row + interval) * lanes + lane;
    grids[antenna][at] = re;
    grids[antenna][capacityOf(grids[antenna]) + at] = im;
  };
  put(0, 0, re1, im1);
  put(1, 0, re2, im2);
  put(0, 1, -re2, im2);
  put(1, 1, re1, -im1);
}

/** A run of blocks in one code. It follows the block at `referenceRow`. */
export interface Section {
  readonly code: Codebook;
  readonly referenceRow: number;
  readonly blocks: number;
}

/** The row after a section's last. */
export function endRow(section: Section): number {
  return section.referenceRow + (section.blocks + 1) * BLOCK_ROWS;
}

/** Fills a section of both antennas' grids from one label a cell. */
export function encodeSection(
  labels: Uint8Array,
  { code, referenceRow, blocks }: Section,
  lanes: number,
  grids: readonly Split[],
): void {
  kernels.differentialEncode(labels, blocks, lanes, code.words, grids[0], grids[1], referenceRow);
}
