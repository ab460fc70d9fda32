// Two-antenna ofdm-qpsk through the virtual radio and back, which must lose nothing.
// Arguments: seconds (60), samples a second (10e6), receive antennas (2).
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Transmitter } from '../../dist/index.js';
import { soapyEnvironment } from './build.js';

const [seconds = 60, rate = 10e6, antennas = 2] = process.argv.slice(2).map(Number);
const PAYLOAD_BYTES = 1024;
const frames = Math.ceil(
  (seconds * rate) / new Transmitter({ mode: 'ofdm-qpsk' }).frameSamples(PAYLOAD_BYTES),
);

const main = fileURLToPath(new URL('../../dist/tools/cli/main.js', import.meta.url));
const options = `--mode ofdm-qpsk --radio soapy:driver=virtual,strict=1,buffer=0.4 --freq 915M --rate ${rate} --rx ${antennas} --payload ${PAYLOAD_BYTES} --frames ${frames}`;
const { status, stdout } = spawnSync(
  process.execPath,
  [main, 'loopback', '--json', ...options.split(' ')],
  {
    env: { ...process.env, ...soapyEnvironment() },
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  },
);
const summary = JSON.parse(stdout.trimEnd().slice(stdout.trimEnd().lastIndexOf('\n') + 1));
console.log(
  `${seconds} s at ${rate / 1e6} MS/s, 2 by ${antennas} antennas: ${summary.framesOk} of ${frames} frames, ` +
    `${summary.overruns} overflows, ${summary.underruns} underruns, ` +
    `${(summary.cpuSeconds / summary.seconds).toFixed(2)} cores of ${cpus()[0].model}.`,
);
process.exitCode = status;
