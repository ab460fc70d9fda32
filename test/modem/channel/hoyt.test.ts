import { expect, test } from 'vitest';
import { Channel } from '../../../index.js';
import { channelOf, correlation, mean, powers, through, tone } from '../../support/signals.js';
import { expectMean, seeds } from '../../support/statistics.js';

const carrier = tone(40000, 0);

test.each([
  ['clarke', 0],
  ['clarke', 0.457],
  ['block', 0.457],
])('%s fading with q = %f has unit power in every run, and axes in that ratio', (fading, hoyt) => {
  const runs = seeds(20).map((seed) =>
    channelOf(
      through(
        { transmitAntennas: 1, fading, doppler: 0.05, fadeBlock: 4, hoyt, seed },
        carrier,
      ).subarray(100, 79900),
    ),
  );
  const power = runs.map((gain) => mean(powers(gain)));
  expectMean(power, 1, 0.015);
  const squares = runs.map((gain) =>
    correlation(gain, { re: gain.re, im: gain.im.map((x) => -x) }),
  );
  const imbalance = squares.map(({ re, im }, i) => Math.hypot(re, im) / power[i]);
  expectMean(imbalance, (1 - hoyt ** 2) / (1 + hoyt ** 2), 0.015);
});

test("Hoyt's q is checked", () => {
  expect(() => new Channel({ fading: 'clarke', hoyt: 1.5 })).toThrow(
    /Hoyt's q must be from 0 to 1/,
  );
  expect(() => new Channel({ fading: 'static', hoyt: 0.5 })).toThrow(/needs clarke or block/);
});
