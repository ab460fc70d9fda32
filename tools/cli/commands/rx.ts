import type { Command } from 'commander';
import { describeSource, filesOf, type SourceSpec } from '../../../drivers/endpoints.js';
import { STANDARD_STREAM } from '../../../drivers/file-errors.js';
import { checkDistinct } from '../../../drivers/paths.js';
import { DEFAULT_SCALE } from '../../../modem/channel/presets.js';
import { resolveReceiver } from '../../../modem/frame/receiver-options.js';
import type { WaveformName } from '../../../modem/waveform/waveform.js';
import type { Stage } from '../../../rt/protocol.js';
import { ExitStatus } from '../exit-status.js';
import { counted } from '../numbers.js';
import { examples, option } from '../options.js';
import { Output, type OutputOptions } from '../output.js';
import {
  describeReception,
  lostData,
  printFrame,
  type Reception,
  receptionOf,
} from '../reception.js';
import { percent, runStages } from '../run.js';

interface Options extends OutputOptions {
  readonly from: string;
  readonly out?: string;
  readonly waveform?: WaveformName;
  readonly detector?: string;
  readonly format?: string;
  readonly channels?: number;
  readonly rate?: number;
  readonly realtime?: boolean;
  readonly verbose?: boolean;
}

function advise(output: Output, reception: Reception, source: SourceSpec, options: Options): void {
  if (reception.framesUnsupported > 0) {
    const frames = counted(reception.framesUnsupported, 'frame');
    output.note(`Warning: ${frames} came in a mode or format that needs a later pilotless.`);
  }
  if (reception.framesOk + reception.framesBad > 0) return;
  const hints = [
    `Note: no frames were found in ${source.format.name} on ${counted(source.channels, 'channel')}.`,
    source.meta === undefined && 'Check --format and --channels: tx writes 2 channels.',
    options.waveform && `Only the ${options.waveform} waveform was looked for.`,
  ];
  output.note(hints.filter(Boolean).join(' '));
}

async function receive(options: Options): Promise<void> {
  const { out, waveform, detector } = options;
  const source = await describeSource(options.from, options);
  const receiver = { antennas: source.channels, waveform, detector };
  resolveReceiver(receiver);
  checkDistinct(filesOf(source), out === undefined ? [] : [out]);
  const output = new Output(options, out === STANDARD_STREAM);

  const liveRate = options.realtime ? (source.rate ?? DEFAULT_SCALE.rate) : undefined;
  const reportFrames = output.json || options.verbose === true || out === undefined;
  const stages: Stage[] = [
    { kind: 'sample source', source, outputChannels: source.channels, liveRate },
    { kind: 'receiver', options: receiver, reportFrames },
  ];
  if (out !== undefined) stages.push({ kind: 'byte sink', path: out });
  const { counters, run } = await runStages(stages, output, {
    progress: (now) =>
      percent(now.samplesRead, source.samples) + describeReception(receptionOf(now)),
    onFrame: (frame) => printFrame(output, frame, source.rate),
  });

  const reception = receptionOf(counters);
  advise(output, reception, source, options);
  output.print({ type: 'summary', ...reception, ...run }, `${describeReception(reception)}.`);
  if (lostData(reception)) process.exitCode = ExitStatus.dataLost;
}

export function define(command: Command): void {
  command
    .description('find frames in samples and write their payloads')
    .addOption(option.from())
    .option('--out <file>', 'for the payloads, or - for standard output (default: list the frames)')
    .option('--waveform <name>', 'look only for sc or only for ofdm')
    .addOption(option.detector())
    .addOption(option.format())
    .addOption(option.channels())
    .addOption(option.rate())
    .option('--realtime', 'play the source by the clock, losing what is not read in time')
    .addOption(option.verbose())
    .addHelpText(
      'after',
      examples(
        'pilotless rx --from heard.sigmf-meta --out copy.jpg',
        'pilotless rx --from capture.cs16 --channels 2 --json',
        'cat capture.cu8 | pilotless rx --from - --format cu8 --out -',
      ),
    )
    .action(receive);
}
