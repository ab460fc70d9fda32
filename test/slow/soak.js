// Runs a real-time loopback for a long time, with faults injected, and checks its books.
//
//   npm run soak -- [MINUTES]
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/** Thirty minutes at this rate pass 2³² samples. */
const RATE = 2.5e6;
const minutes = Number(process.argv[2] ?? 30);
const main = fileURLToPath(new URL('../../dist/tools/cli/main.js', import.meta.url));
const options = `loopback --mode ofdm-qpsk --payload 1024 --channel multipath+hackrf --ebn0 14 --drop-every 3M --realtime --rate ${RATE} --frames 1e12 --json`;
const child = spawn(process.execPath, [main, ...options.split(' ')], {
  stdio: ['ignore', 'pipe', 'ignore'],
});

let tail = '';
child.stdout.setEncoding('utf8').on('data', (text) => (tail = (tail + text).slice(-4000)));
const megabytes = () =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024;

// Every half minute the report's reader stalls, which holds up the receiver until its ring overruns.
const memory = [];
for (let round = 0; round < 2 * minutes; round++) {
  await setTimeout(10_000);
  child.stdout.pause();
  await setTimeout(5000);
  child.stdout.resume();
  await setTimeout(15_000);
  memory.push(megabytes());
}
child.kill('SIGINT');
await once(child, 'close');

const [lastFrame, summary] = tail
  .trim()
  .split('\n')
  .slice(-2)
  .map((line) => JSON.parse(line));
const quarter = Math.ceil(memory.length / 4);
const [early, late] = [memory.slice(quarter, 2 * quarter), memory.slice(-quarter)].map((part) =>
  Math.max(...part),
);
console.log({
  ...summary,
  lastPosition: lastFrame.position,
  earlyMegabytes: early,
  lateMegabytes: late,
});

const { framesSent, framesOk, framesBad, framesMissing, samples, samplesLost, samplesDropped } =
  summary;
assert.equal(summary.framesWrong, 0);
assert.equal(framesOk + framesBad + framesMissing, framesSent);
assert.ok(
  summary.overruns > 0 && samplesDropped > 0 && framesOk > framesSent / 2,
  'faults came, and frames came through them',
);
// The emulator's clock is 20 ppm fast.
const unaccounted =
  (framesSent * lastFrame.samples) / (1 + 20e-6) - samples - samplesLost - samplesDropped;
assert.ok(Math.abs(unaccounted) < 100, `${unaccounted} samples are unaccounted for`);
assert.ok(samples + samplesLost - lastFrame.position < 100 * lastFrame.samples, 'positions held');
assert.ok(minutes < 30 || lastFrame.position > 2 ** 32, 'positions passed 2³²');
assert.ok(late < early + 10, 'memory stayed flat');
