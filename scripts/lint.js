// ESLint, Prettier and clang-format over all code. With --fix, they correct what they can.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const fix = process.argv.includes('--fix');
const native = ['modem', 'drivers', 'tools', 'test']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => /\.(c|cc|h)$/.test(path));

const commands = [
  `prettier ${fix ? '--write' : '--check'} --log-level warn .`,
  `clang-format ${fix ? '-i' : '--dry-run --Werror'} ${native.join(' ')}`,
  `eslint --max-warnings 0 ${fix ? '--fix' : ''} .`,
];
for (const command of commands) {
  if (spawnSync(command, { shell: true, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
