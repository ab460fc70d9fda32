// Frame loss through the whole modem, in one thread.
import { Channel } from '../../modem/channel/channel.js';
import type { ChannelOptions } from '../../modem/channel/config.js';
import { snrDbAt } from '../../modem/frame/budget.js';
import { modeNamed } from '../../modem/frame/modes.js';
import { type ReceivedFrame, Receiver } from '../../modem/frame/receiver.js';
import { Transmitter } from '../../modem/frame/transmitter.js';
import { Random } from '../../modem/random.js';

export interface Trial {
  readonly mode: string;
  readonly channel: ChannelOptions;
  readonly ebN0Db: number;
  readonly payloadBytes: number;
  readonly frames: number;
  readonly seed: number;
}

export interface TrialResult {
  /** Frames that did not arrive with the payload that was sent. */
  readonly lost: number;
  readonly received: readonly ReceivedFrame[];
}

/** The receiver sees each frame at a new time and through a new channel, so losses are independent. */
export function runTrial({
  mode,
  channel,
  ebN0Db,
  payloadBytes,
  frames,
  seed,
}: Trial): TrialResult {
  const random = new Random(seed);
  const transmitter = new Transmitter({ mode });
  const receiver = new Receiver({ antennas: channel.receiveAntennas });
  const floats = 2 * transmitter.antennas;
  const samples = new Float32Array(floats * transmitter.frameSamples(payloadBytes));
  const silence = new Float32Array(floats * 1024);
  const payload = new Uint8Array(payloadBytes);
  const snrDb = snrDbAt(ebN0Db, modeNamed(mode), payloadBytes);
  const received: ReceivedFrame[] = [];
  const listen = (block: Float32Array): void => void received.push(...receiver.push(block));
  let lost = 0;
  for (let i = 0; i < frames; i++) {
    const before = received.length;
    const air = new Channel({ ...channel, snrDb, seed: random.word() >>> 0 });
    air.push(silence.subarray(0, floats * (random.word() & 1023)), listen);
    air.push(transmitter.encode(random.fill(payload), samples), listen);
    air.push(silence.subarray(0, floats * 256), listen);
    air.flush(listen);
    received.push(...receiver.flush());
    const intact = (frame: ReceivedFrame): boolean =>
      frame.ok && Buffer.compare(frame.payload, payload) === 0;
    if (!received.slice(before).some(intact)) lost++;
  }
  return { lost, received };
}
