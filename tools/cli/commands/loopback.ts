import type { Command } from 'commander';
import { DEFAULT_SCALE } from '../../../modem/channel/presets.js';
import { REFERENCE_PAYLOAD_BYTES } from '../../../modem/frame/budget.js';
import { MAX_RECEIVE_ANTENNAS } from '../../../modem/frame/receiver-options.js';
import { wilsonInterval } from '../../../modem/theory/error-rates.js';
import { addChannelOptions, readChannelOptions } from '../channel-options.js';
import { ExitStatus } from '../exit-status.js';
import { linkReception, linkStages } from '../link.js';
import { counted, numberFrom, wholeFrom } from '../numbers.js';
import { examples, option } from '../options.js';
import { Output, type OutputOptions } from '../output.js';
import { describeReception, lostData, printFrame, receptionOf } from '../reception.js';
import { percent, runStages } from '../run.js';

interface Options extends OutputOptions {
  readonly mode: string;
  readonly channel: string;
  readonly ebn0: number;
  readonly rx: number;
  readonly frames: number;
  readonly payload: number;
  readonly gap: number;
  readonly detector?: string;
  readonly realtime?: boolean;
  readonly rate?: number;
  readonly freq?: number;
  readonly verbose?: boolean;
}

async function loopback(options: Options, command: Command): Promise<void> {
  const { mode, frames, ebn0, rate = DEFAULT_SCALE.rate } = options;
  const channel = readChannelOptions(command, { rate, frequency: options.freq });
  const output = new Output(options);
  const pattern = { seed: channel.seed ?? 1, frames };
  const stages = linkStages({
    transmit: { mode, payloadBytes: options.payload, gapSamples: options.gap, pattern },
    channel: { ...channel, receiveAntennas: options.rx },
    ebN0Db: ebn0,
    detector: options.detector,
    reportFrames: output.json || options.verbose === true,
    liveRate: options.realtime ? rate : undefined,
  });
  const { counters, run } = await runStages(stages, output, {
    progress: (now) => percent(now.framesSent, frames) + describeReception(receptionOf(now)),
    onFrame: (frame) => printFrame(output, frame, rate),
  });

  const reception = linkReception(counters);
  const { framesSent = 0, framesWrong = 0, samplesDropped = 0 } = counters;
  const lost = framesSent - reception.framesOk + framesWrong;
  const frameLoss = lost / Math.max(1, framesSent);
  const [low, high] = wilsonInterval(lost, Math.max(1, framesSent)).map((x) =>
    (100 * x).toFixed(1),
  );
  const settings = { mode, channel: options.channel, ebN0Db: ebn0 };
  const sent = { framesSent, framesWrong, frameLoss, samplesDropped };
  const lines = [
    `${mode} through ${options.channel} at Eb/N0 ${ebn0} dB, ${counted(options.rx, 'receive antenna')}:`,
    `${describeReception(reception)}.`,
    samplesDropped > 0 && `The emulator dropped ${counted(samplesDropped, 'sample')}.`,
    framesWrong > 0 && `${counted(framesWrong, 'frame')} passed the check sum with wrong bytes.`,
    `Frame loss ${(100 * frameLoss).toFixed(1)} % (${low} to ${high} %, if losses are independent).`,
  ];
  output.print(
    { type: 'summary', ...reception, ...sent, ...settings, ...run },
    lines.filter(Boolean).join('\n'),
  );
  if (lostData(reception) || framesWrong > 0) process.exitCode = ExitStatus.dataLost;
}

export function define(command: Command): void {
  command
    .description('send test frames through the emulator and count what arrives')
    .addOption(option.mode())
    .option('--ebn0 <dB>', 'all energy sent per payload bit, over N0', numberFrom(-50, 200), 20)
    .option('--rx <n>', 'receive antennas', wholeFrom(1, MAX_RECEIVE_ANTENNAS), 1)
    .option('--frames <n>', 'frames to send', wholeFrom(1, 1e12), 1000)
    .addOption(option.payload(REFERENCE_PAYLOAD_BYTES))
    .addOption(option.gap())
    .addOption(option.detector())
    .option('--realtime', 'run by the clock at --rate, losing what the receiver is too slow for')
    .addOption(option.rate())
    .addOption(option.freq())
    .addOption(option.verbose());
  addChannelOptions(command);
  command
    .addHelpText(
      'after',
      examples(
        'pilotless loopback --mode sc-qpsk --channel fast --ebn0 12',
        'pilotless loopback --channel multipath+hackrf --ebn0 12 --rx 2 --realtime --rate 4M',
        'pilotless loopback --channel slow --ebn0 15 --dead-antenna 1',
      ),
    )
    .action(loopback);
}
