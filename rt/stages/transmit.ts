import { bytesOf } from '../../drivers/stream.js';
import { Transmitter } from '../../modem/frame/transmitter.js';
import { CHUNK_SAMPLES, type StageContext } from '../context.js';
import { PayloadCutter } from '../payload-cutter.js';
import { testPayload } from '../test-pattern.js';

export interface TransmitStage {
  readonly kind: 'transmitter';
  readonly mode: string;
  readonly payloadBytes: number;
  /** Silence after each frame. */
  readonly gapSamples: number;
  /** With 1, only the first antenna's signal is sent, at the power of both. */
  readonly outputChannels: number;
  /** Send test payloads, as the first stage, in place of an input. */
  readonly pattern?: { readonly seed: number; readonly frames: number };
}

function* payloads(
  { payloadBytes, pattern }: TransmitStage,
  context: StageContext,
): Generator<Uint8Array> {
  if (pattern) {
    const payload = new Uint8Array(payloadBytes);
    for (let frame = 0; frame < pattern.frames && !context.stopping; frame++) {
      yield testPayload(pattern.seed, frame, payload);
    }
    return;
  }
  const cutter = new PayloadCutter(payloadBytes);
  for (const bytes of context.input.read(payloadBytes)) {
    if (typeof bytes !== 'number') yield* cutter.push(bytes);
  }
  yield* cutter.flush();
}

/** Keeps the first of `antennas` channels, in place. */
function firstAntenna(samples: Float32Array, antennas: number): Float32Array {
  const count = samples.length / (2 * antennas);
  const gain = Math.sqrt(antennas);
  for (let i = 0; i < count; i++) {
    samples[2 * i] = gain * samples[2 * antennas * i];
    samples[2 * i + 1] = gain * samples[2 * antennas * i + 1];
  }
  return samples.subarray(0, 2 * count);
}

export function runTransmit(stage: TransmitStage, context: StageContext): void {
  const { output } = context;
  const transmitter = new Transmitter({ mode: stage.mode });
  const { antennas } = transmitter;
  const buffer = new Float32Array(2 * antennas * transmitter.frameSamples(stage.payloadBytes));
  const sent = { bytesSent: 0, framesSent: 0, samplesSent: 0 };
  context.start(() => sent);
  for (const payload of payloads(stage, context)) {
    const frame = transmitter.encode(payload, buffer);
    output.write(bytesOf(stage.outputChannels < antennas ? firstAntenna(frame, antennas) : frame));
    for (let left = stage.gapSamples; left > 0;) {
      const count = output.reserve(Math.min(left, CHUNK_SAMPLES)).fill(0).length / output.itemBytes;
      output.commit(count);
      left -= count;
    }
    sent.bytesSent += payload.length;
    sent.framesSent++;
    sent.samplesSent += frame.length / (2 * antennas) + stage.gapSamples;
    context.update();
  }
}
