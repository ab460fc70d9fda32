import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT, run, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/packages.js';
import { randomBytes } from '../support/signals.js';

const folder = scratchFolder();

describe.skipIf(lacks('/usr/bin/python3 -c "import gnuradio.channels"'))('GNU Radio', () => {
  test.each(['ofdm-deep', 'ofdm-qpsk', 'sc-tr'])(
    '%s crosses its fading and channel blocks',
    async (mode) => {
      writeFileSync(join(folder, 'data.bin'), randomBytes(40_000));
      const { status, summary } = await run(
        `pilotless tx --mode ${mode} --in data.bin --to sent.cf32 --gap 100 >&2 &&
       timeout 100 /usr/bin/python3 "${ROOT}/examples/gnuradio_channel.py" sent.cf32 heard.cf32 >&2 &&
       pilotless rx --from heard.cf32 --out copy.bin --json && cmp data.bin copy.bin`,
        folder,
      );
      expect([status, summary.framesOk]).toEqual([0, 40]);
    },
  );

  test('is a peer in the benchmark', async () => {
    const { summary } = await run(
      'pilotless bench --only rx-ofdm --runs 1 --seconds 0.01 --json',
      folder,
    );
    expect(summary.peers.at(-1)).toMatchObject({
      name: expect.stringMatching(/^GNU Radio/),
      ratio: expect.any(Number),
    });
  });
});
