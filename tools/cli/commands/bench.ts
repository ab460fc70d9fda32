import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { kernelVariant } from '../../../modem/kernels/index.js';
import { WAVEFORMS } from '../../../modem/waveform/index.js';
import { buildLiquid } from '../../bench/liquid.js';
import { BENCH_PAYLOAD_BYTES, type Speed, summarise } from '../../bench/measure.js';
import { prepareReceiver } from '../../bench/receiver.js';
import { numberFrom, wholeFrom } from '../numbers.js';
import { Output, type OutputOptions, table } from '../output.js';

interface Options extends OutputOptions {
  readonly runs: number;
  readonly seconds: number;
}

const HEADINGS = ['receiver', 'Mbit per CPU second', 'range', 'ratio'];

function cells(name: string, { median, low, high }: Speed, ratio?: number): string[] {
  const range = `${low.toFixed(1)} to ${high.toFixed(1)}`;
  return [name, median.toFixed(1), range, ratio === undefined ? '' : `${ratio.toFixed(1)}×`];
}

async function compare({ runs, seconds }: Options, output: Output, folder: string): Promise<void> {
  const machine = {
    cpu: cpus().at(0)?.model ?? 'unknown',
    kernels: kernelVariant,
    node: process.version,
  };
  const liquid = buildLiquid(folder, (reason) => output.note(`Note: ${reason}`));
  const rows = [HEADINGS];
  for (const { name: waveform } of WAVEFORMS) {
    const measureOurs = prepareReceiver(waveform, folder);
    const ours: number[] = [];
    const theirs: number[] = [];
    // Taking turns lets a busy moment on the machine fall on both.
    for (let run = 1; run <= runs; run++) {
      output.progress(`Measuring ${waveform}, run ${run} of ${runs}`);
      ours.push(await measureOurs(seconds));
      if (liquid) theirs.push(await liquid.measure(waveform, seconds));
    }
    const speed = summarise(ours);
    const peer = liquid && { name: liquid.name(waveform), ...summarise(theirs) };
    const ratio = peer && speed.median / peer.median;
    output.print(
      { type: 'bench', mode: `${waveform}-qpsk`, ...speed, peer, ratio, ...machine },
      undefined,
    );
    rows.push(cells(`pilotless ${waveform}-qpsk, K=7`, speed, ratio));
    if (peer) rows.push(cells(peer.name, peer));
  }
  output.print(
    undefined,
    `${table(rows)}\n\nPayload of ${BENCH_PAYLOAD_BYTES}-byte QPSK frames, all checked; the median of ${runs} runs.\n` +
      'Ours is the whole rx pipeline from a file; a peer decodes from memory, with no outer code.\n' +
      `${machine.cpu}, ${machine.kernels} kernels, Node ${machine.node}.`,
  );
}

export function define(command: Command): void {
  command
    .description("measure the receiver's speed, beside liquid-dsp if it is installed")
    .option('--runs <n>', 'measurements of each', wholeFrom(1, 100), 3)
    .option('--seconds <s>', 'rough length of each', numberFrom(0.01, 600), 4)
    .action(async (options: Options) => {
      const folder = mkdtempSync(join(tmpdir(), 'pilotless-'));
      const clean = (): void => rmSync(folder, { recursive: true, force: true });
      process.once('exit', clean).once('SIGINT', () => process.exit(130));
      await compare(options, new Output(options), folder);
    });
}
