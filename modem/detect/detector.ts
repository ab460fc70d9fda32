import type { Split } from '../kernels/split.js';
import type { Section } from '../spacetime/encoder.js';

/** Received blocks in, soft bits out. */
export interface Detector {
  /**
   * Reads one grid per receive antenna. With `cells` = blocks · lanes, bit b of cell i goes to
   * soft[b · cells + i], positive for a 0 and in proportion to its log-likelihood ratio.
   */
  detect(grids: readonly Split[], section: Section, lanes: number, soft: Float32Array): void;
}

export interface DetectorKind {
  readonly name: string;
  readonly description: string;
  create(maxCells: number): Detector;
}
