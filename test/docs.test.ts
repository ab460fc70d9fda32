import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/cli.js';

const page = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');

test.each([...page.matchAll(/```js\n([^]*?)```/g)].map((match) => match[1]))(
  'library example %# delivers its message',
  (input) => {
    const { status, stdout } = spawnSync(process.execPath, ['--input-type=module'], {
      cwd: ROOT,
      input,
      encoding: 'utf8',
    });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^(true )?hello/)]);
  },
);
