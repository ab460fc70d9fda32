import { expect, test } from 'vitest';
import { ROOT, run } from '../../support/cli.js';
import { lacksHeader } from '../../support/packages.js';

test.skipIf(lacksHeader('liquid/liquid.h'))(
  'bench checks its data and compares with liquid-dsp',
  async () => {
    const { status, records } = await run('pilotless bench --runs 1 --seconds 0.01 --json', ROOT);
    expect(status).toBe(0);
    expect(records).toMatchObject([
      { mode: 'sc-qpsk', peer: { name: expect.stringMatching(/liquid-dsp .* flexframe/) } },
      { mode: 'ofdm-qpsk', peer: { name: expect.stringMatching(/liquid-dsp .* ofdm/) } },
    ]);
    for (const { median, peer, ratio } of records) expect(ratio).toBeCloseTo(median / peer.median);
  },
);
