import type { Command } from 'commander';
import { describeSink, filesOf } from '../../../drivers/endpoints.js';
import { STANDARD_STREAM } from '../../../drivers/file-errors.js';
import { checkDistinct, checkReadable } from '../../../drivers/paths.js';
import { DEFAULT_SCALE } from '../../../modem/channel/presets.js';
import { InputError } from '../../../modem/errors.js';
import { DEFAULT_PAYLOAD_BYTES } from '../../../modem/frame/header.js';
import { modeNamed } from '../../../modem/frame/modes.js';
import { TRANSMIT_ANTENNAS } from '../../../modem/spacetime/encoder.js';
import type { Counters, Stage } from '../../../rt/protocol.js';
import { counted } from '../numbers.js';
import { examples, option } from '../options.js';
import { Output, type OutputOptions } from '../output.js';
import { percent, runStages } from '../run.js';

interface Options extends OutputOptions {
  readonly mode: string;
  readonly in: string;
  readonly to: string;
  readonly payload: number;
  readonly gap: number;
  readonly format?: string;
  readonly channels?: number;
  readonly rate?: number;
  readonly freq?: number;
}

function describe({ bytesSent = 0, framesSent = 0, samplesSent = 0 }: Counters): string {
  return `${counted(bytesSent, 'byte')} in ${counted(framesSent, 'frame')}, ${counted(samplesSent, 'sample')}`;
}

async function transmit(options: Options): Promise<void> {
  const { payload: payloadBytes, gap: gapSamples, channels = TRANSMIT_ANTENNAS } = options;
  const mode = modeNamed(options.mode).name;
  if (channels > TRANSMIT_ANTENNAS) {
    throw new InputError(
      `${mode} has ${TRANSMIT_ANTENNAS} antennas, so --channels cannot be ${channels}.`,
    );
  }
  const size = checkReadable(options.in);
  const sink = describeSink(options.to, options.format, {
    channels,
    rate: options.rate ?? DEFAULT_SCALE.rate,
    frequency: options.freq,
    description: `pilotless ${mode}, one channel for each transmit antenna`,
  });
  checkDistinct([options.in], filesOf(sink));
  const output = new Output(options, sink.path === STANDARD_STREAM);
  if (channels === 1) output.note('Note: with one antenna there is no transmit diversity.');

  const stages: Stage[] = [
    { kind: 'byte source', from: options.in },
    { kind: 'transmitter', mode, payloadBytes, gapSamples, outputChannels: channels },
    { kind: 'sample sink', sink },
  ];
  const { counters, run } = await runStages(stages, output, {
    progress: (now) => percent(now.bytesSent, size) + describe(now),
  });
  const { framesSent: frames, bytesSent: bytes, samplesSent: samples } = counters;
  if (frames === 0) output.note('Warning: the input was empty, so no frame was sent.');
  output.print(
    { type: 'summary', mode, frames, bytes, samples, channels, ...run },
    `Sent ${describe(counters)} on ${counted(channels, 'channel')}, as ${mode}.`,
  );
}

export function define(command: Command): void {
  command
    .description('cut bytes into frames and write their samples')
    .addOption(option.mode())
    .requiredOption('--in <file>', 'the bytes to send, or - for standard input')
    .addOption(option.to())
    .addOption(option.payload(DEFAULT_PAYLOAD_BYTES))
    .addOption(option.gap())
    .addOption(option.format())
    .addOption(option.channels('antennas to send from: 2, or 1 to do without diversity'))
    .addOption(option.rate())
    .addOption(option.freq())
    .addHelpText(
      'after',
      examples(
        'pilotless tx --mode sc-pi4 --in photo.jpg --to sent.sigmf-meta',
        'echo hello | pilotless tx --in - --to - --format cs16 > hello.cs16',
      ),
    )
    .action(transmit);
}
