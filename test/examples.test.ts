import { expect, test } from 'vitest';
import { ROOT, run } from './support/cli.js';

test.each(['frames', 'streams'])('the example %s delivers its message', async (name) => {
  const { status, stdout } = await run(`"${process.execPath}" examples/${name}.js`, ROOT);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^(true )?hello/)]);
});
