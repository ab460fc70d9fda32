import { createHash } from 'node:crypto';
import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { CF32 } from '../../drivers/formats.js';
import { bytesOf } from '../../drivers/stream.js';
import { Channel } from '../../modem/channel/channel.js';
import { Transmitter } from '../../modem/frame/transmitter.js';
import { Random } from '../../modem/random.js';
import type { WaveformName } from '../../modem/waveform/waveform.js';
import { Pipeline } from '../../rt/pipeline.js';
import { BENCH_FRAMES, BENCH_PAYLOAD_BYTES, BENCH_SNR_DB, megabitsPerSecond } from './measure.js';

function record(waveform: WaveformName, data: Uint8Array, path: string): void {
  const transmitter = new Transmitter({ mode: `${waveform}-qpsk` });
  const channel = new Channel({ fading: 'static', snrDb: BENCH_SNR_DB, carrierOffset: 0.001 });
  const fd = openSync(path, 'w');
  const save = (samples: Float32Array): void => void writeSync(fd, bytesOf(samples));
  for (let at = 0; at < data.length; at += BENCH_PAYLOAD_BYTES) {
    channel.push(transmitter.encode(data.subarray(at, at + BENCH_PAYLOAD_BYTES)), save);
  }
  channel.flush(save);
  closeSync(fd);
}

/**
 * Records frames in `folder`. Returns a function that decodes them for about `seconds` through the
 * stages of `rx --waveform`, and gives the speed with all threads and their start-up counted.
 */
export function prepareReceiver(
  waveform: WaveformName,
  folder: string,
): (seconds: number) => Promise<number> {
  const path = join(folder, `${waveform}.cf32`);
  const data = new Random(1).fill(new Uint8Array(BENCH_FRAMES * BENCH_PAYLOAD_BYTES));
  record(waveform, data, path);
  const whole = { start: 0, end: statSync(path).size };

  const play = async (plays: number): Promise<number> => {
    const source = {
      path,
      format: CF32,
      channels: 1,
      ranges: Array<typeof whole>(plays).fill(whole),
    };
    const before = process.cpuUsage();
    const pipeline = new Pipeline([
      { kind: 'sample source', source, outputChannels: 1 },
      { kind: 'receiver', options: { waveform }, reportFrames: false },
      { kind: 'byte sink', digest: true },
    ]);
    await pipeline.done;
    const { user, system } = process.cpuUsage(before);
    const expected = source.ranges.reduce((hash) => hash.update(data), createHash('sha256'));
    if (pipeline.counters.digest !== expected.digest('hex')) {
      throw new Error(`The ${waveform} receiver did not deliver the data that was sent.`);
    }
    return (user + system) / 1e6;
  };

  let plays = 1;
  return async (seconds) => {
    for (;;) {
      const cpuSeconds = await play(plays);
      if (cpuSeconds >= 0.75 * seconds) return megabitsPerSecond(plays * BENCH_FRAMES, cpuSeconds);
      plays = Math.ceil(plays * Math.max(1.5, seconds / cpuSeconds));
    }
  };
}
