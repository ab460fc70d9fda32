// Least-squares filters for a gain with Clarke's spectrum, seen once a block in white noise.
import bessel from 'bessel';

export interface GainModel {
  readonly dopplerPerSymbol: number;
  /** The gain's power over the noise's. */
  readonly snr: number;
}

export function clarkeCorrelation(dopplerPerSymbol: number, symbols: number): number {
  return bessel.besselj(2 * Math.PI * dopplerPerSymbol * Math.abs(symbols), 0);
}

/** The weights on successive blocks for a value whose correlation with each is `wanted` (5.3). */
function solve({ dopplerPerSymbol, snr }: GainModel, wanted: number[]): Float64Array {
  const lags = wanted.map(
    (_, k) => clarkeCorrelation(dopplerPerSymbol, 2 * k) + (k === 0 ? 1 / snr : 0),
  );
  const rows = wanted.map((value, i) => [...wanted.map((_, k) => lags[Math.abs(i - k)]), value]);
  // The matrix is positive definite, so elimination needs no pivoting.
  rows.forEach((pivot, i) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let k = i; k < row.length; k++) row[k] -= factor * pivot[k];
    }
  });
  return Float64Array.from(rows, (row, i) => row[wanted.length] / row[i]);
}

/** b_1 to b_order of (4.3): weights on the latest block first. */
export function predictor(model: GainModel, order: number): Float64Array {
  return solve(
    model,
    Array.from({ length: order }, (_, k) => clarkeCorrelation(model.dopplerPerSymbol, 2 * k + 2)),
  );
}

/** Weights on `count` blocks, oldest first, for the gain's change within block `at` of them. */
export function differentiator(model: GainModel, count: number, at: number): Float64Array {
  const towards = (symbols: number): number => clarkeCorrelation(model.dopplerPerSymbol, symbols);
  return solve(
    model,
    Array.from(
      { length: count },
      (_, k) => towards(2 * (k - at) - 0.5) - towards(2 * (k - at) + 0.5),
    ),
  );
}
