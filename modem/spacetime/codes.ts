// The codes of Tarasak's "Differential Space-Time Block Codes", chapter 2.
import { type Codebook, makeCodebook, type Word } from './codebook.js';

type Point = readonly [re: number, im: number];

function polar(cycles: number): Point {
  return [Math.cos(2 * Math.PI * cycles), Math.sin(2 * Math.PI * cycles)];
}

/**
 * Tarokh and Jafarkhani's mapping (2.9): [g1, g2] = [d1 + d2, d2 − d1] / 2. A symbol d is a sum of
 * one point from each of `symbolParts`.
 */
function tarokhJafarkhani(name: string, symbolParts: Point[][]): Codebook {
  const parts = [-1, 1].flatMap((sign) =>
    symbolParts.map((points) =>
      points.map(([re, im]): Word => [re / 2, im / 2, (sign * re) / 2, (sign * im) / 2]),
    ),
  );
  return makeCodebook(
    name,
    parts,
    [Math.SQRT1_2, 0, Math.SQRT1_2, 0],
    [
      [1, -1],
      [1, 1],
    ],
  );
}

function antipodal(re: number, im: number): Point[] {
  return [
    [re, im],
    [-re, -im],
  ];
}

export const BPSK = tarokhJafarkhani('bpsk', [antipodal(1, 0)]);

/** The labels 00, 01, 11, 10 are 1, j, −1, −j. */
export const QPSK = tarokhJafarkhani('qpsk', [antipodal(0.5, 0.5), antipodal(0.5, -0.5)]);

/** Gray mapped. */
export const PSK8 = tarokhJafarkhani('8psk', [[0, 1, 3, 2, 7, 6, 4, 5].map((k) => polar(k / 8))]);

/** π/4-DQPSK-STBC (§2.8), with the angles of Table 2.4 in eighths of a turn. */
export const PI4 = makeCodebook(
  'pi4',
  [
    [
      ...[0, -2, 2, 4].map((k): Word => [...polar(k / 8), 0, 0]),
      ...[1, -1, 3, -3].map((k): Word => [0, 0, ...polar(k / 8)]),
    ],
  ],
  [Math.SQRT1_2, 0, 0.5, 0.5],
  [[1, 1]],
);

export const CODES: readonly Codebook[] = [BPSK, QPSK, PSK8, PI4];
