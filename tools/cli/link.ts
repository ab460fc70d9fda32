import { type ChannelOptions, resolveChannel } from '../../modem/channel/config.js';
import { snrDbAt } from '../../modem/frame/budget.js';
import { modeNamed } from '../../modem/frame/modes.js';
import { resolveReceiver } from '../../modem/frame/receiver-options.js';
import type { Counters, Stage } from '../../rt/protocol.js';
import type { ReceiveStage } from '../../rt/stages/receive.js';
import type { TransmitStage } from '../../rt/stages/transmit.js';
import { type Reception, receptionOf } from './reception.js';

export interface EmulatedLink {
  readonly transmit: Omit<TransmitStage, 'kind' | 'outputChannels'>;
  readonly channel: ChannelOptions;
  readonly ebN0Db: number;
  readonly detector?: string;
  readonly reportFrames: boolean;
  /** Run by the clock at this many samples a second. */
  readonly liveRate?: number;
}

/** Transmitter, emulator and receiver. */
export function linkStages(link: EmulatedLink): Stage[] {
  const { transmit, detector, reportFrames, liveRate } = link;
  const snrDb = snrDbAt(link.ebN0Db, modeNamed(transmit.mode), transmit.payloadBytes);
  const options = resolveChannel({ ...link.channel, snrDb });
  const antennas = options.receiveAntennas;
  resolveReceiver({ antennas, detector });
  const receive: ReceiveStage = {
    kind: 'receiver',
    options: { antennas, detector },
    reportFrames,
    patternSeed: transmit.pattern?.seed,
  };
  return [
    { kind: 'transmitter', ...transmit, outputChannels: options.transmitAntennas },
    { kind: 'emulator', options, measurePower: false, outputChannels: antennas, liveRate },
    receive,
  ];
}

/** With both ends in sight, the frames that never showed can be counted exactly. */
export function linkReception(counters: Counters): Reception {
  const reception = receptionOf(counters);
  const unseen = (counters.framesSent ?? 0) - reception.framesOk - reception.framesBad;
  return { ...reception, framesMissing: Math.max(0, unseen) };
}
