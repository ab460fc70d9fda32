import { expect } from 'vitest';
import { mean } from './signals.js';

/** Two-sided 99.9 %, for a normal mean. */
export const Z = 3.3;

/**
 * Asserts that `expected` lies in the confidence interval of the mean of independent `values`,
 * and that the interval is no wider each way than `precision`, so that the test can fail.
 */
export function expectMean(values, expected, precision) {
  const centre = mean(values);
  const half = Z * Math.sqrt(mean(values.map((x) => (x - centre) ** 2)) / (values.length - 1));
  expect(half).toBeLessThanOrEqual(precision);
  expect(Math.abs(centre - expected)).toBeLessThanOrEqual(half + 1e-6 * Math.abs(expected));
}

export const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
