import { floatsOf } from '../../drivers/stream.js';
import { type ReceivedFrame, Receiver } from '../../modem/frame/receiver.js';
import type { ReceiverOptions } from '../../modem/frame/receiver-options.js';
import { CHUNK_SAMPLES, type StageContext } from '../context.js';
import { FieldTally } from '../field-tally.js';
import type { FrameReport } from '../protocol.js';
import { Telemetry } from '../telemetry.js';
import { testPayload } from '../test-pattern.js';

export interface ReceiveStage {
  readonly kind: 'receiver';
  readonly options: ReceiverOptions;
  /** Whether the main thread wants to hear of every frame. */
  readonly reportFrames: boolean;
  /** Compare good frames with the test pattern of this seed. */
  readonly patternSeed?: number;
  /** Tally the frames of a field test. */
  readonly fieldTest?: boolean;
}

function report({ payload, ...frame }: ReceivedFrame): FrameReport {
  return { ...frame, bytes: payload.length };
}

/** Passes the payloads of good frames to the next stage, if there is one. */
export function runReceive(stage: ReceiveStage, context: StageContext): void {
  const { patternSeed } = stage;
  const receiver = new Receiver(stage.options);
  const tally = stage.fieldTest ? new FieldTally() : undefined;
  const telemetry = context.monitored ? new Telemetry(receiver.antennas) : undefined;
  receiver.inspect = tally?.add;
  let framesWrong = 0;

  const deliver = (frames: ReceivedFrame[]): void => {
    for (const { ok, payload, sequence } of frames) {
      if (ok && !context.isLast) context.output.write(payload);
      if (!ok || patternSeed === undefined) continue;
      const expected = testPayload(patternSeed, sequence, new Uint8Array(payload.length));
      if (Buffer.compare(payload, expected) !== 0) framesWrong++;
    }
    telemetry?.noteFrames(frames);
    context.update(stage.reportFrames ? frames.map(report) : []);
  };

  const inspectForBoth: Receiver['inspect'] = (frame, probe) => {
    telemetry?.inspect(frame, probe);
    tally?.add(frame, probe);
  };

  const push = (samples: Float32Array): ReceivedFrame[] => {
    if (!telemetry) return receiver.push(samples);
    const change = context.takeChange<'receiver'>();
    if (change) receiver.useDetector(change.detector);
    receiver.inspect = telemetry.wantsFrame ? inspectForBoth : tally?.add;
    const began = performance.now();
    const frames = receiver.push(samples);
    const { fill, capacity } = context.input;
    if (telemetry.noteSamples(samples, began, fill / capacity)) {
      context.offerSnapshot(telemetry.take(receiver.stats));
    }
    return frames;
  };

  context.start(() => {
    const { stats } = receiver;
    return { ...stats, framesWrong, fieldTest: tally?.rows(stats.samples + stats.samplesLost) };
  });
  for (const item of context.input.read(CHUNK_SAMPLES)) {
    deliver(typeof item === 'number' ? receiver.skip(item) : push(floatsOf(item)));
  }
  deliver(receiver.flush());
  for (const reason of receiver.refusals) context.warn(`${reason} Its own was used.`);
}
