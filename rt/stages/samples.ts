import { openSink, openSource, type SinkSpec, type SourceSpec } from '../../drivers/endpoints.js';
import { floatsOf } from '../../drivers/stream.js';
import { CHUNK_SAMPLES, type StageContext } from '../context.js';
import { LiveOutput } from '../live-output.js';

export interface SampleSourceStage {
  readonly kind: 'sample source';
  readonly source: SourceSpec;
  readonly outputChannels: number;
  /** Play the source by the clock, at this many samples a second, with no back-pressure. */
  readonly liveRate?: number;
}

export async function runSampleSource(
  { source: spec, liveRate }: SampleSourceStage,
  context: StageContext,
): Promise<void> {
  const { output } = context;
  const source = openSource(spec, context.warn);
  const live = liveRate === undefined ? undefined : new LiveOutput(liveRate, context);
  const burst = live && new Float32Array(2 * spec.channels * live.pacer.burst);
  let samplesRead = 0;
  context.onStop(() => source.close());
  context.start(() => ({ samplesRead, overruns: output.overruns }));
  while (!context.stopping) {
    const count = await source.read(burst ?? floatsOf(output.reserve(CHUNK_SAMPLES)));
    if (count === 0) break;
    if (live && burst) live.write(burst.subarray(0, 2 * spec.channels * count));
    else output.commit(count);
    samplesRead += count;
    context.update();
  }
  source.close();
}

export interface SampleSinkStage {
  readonly kind: 'sample sink';
  readonly sink: SinkSpec;
}

export async function runSampleSink(stage: SampleSinkStage, context: StageContext): Promise<void> {
  const { input } = context;
  const sink = openSink(stage.sink, context.warn);
  let samplesWritten = 0;
  context.start(() => ({ samplesWritten }));
  for (const bytes of input.read(CHUNK_SAMPLES)) {
    if (typeof bytes === 'number') continue;
    await sink.write(floatsOf(bytes));
    samplesWritten += bytes.length / input.itemBytes;
    context.update();
  }
  await sink.close();
}
