// What every contestant in the benchmark is given, and how results are put.
export const BENCH_PAYLOAD_BYTES = 1024;
export const BENCH_SNR_DB = 25;
/** Frames in the recording, which is played as often as the time needs. */
export const BENCH_FRAMES = 200;

/** Payload megabits per CPU second. */
export interface Speed {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

export function megabitsPerSecond(frames: number, cpuSeconds: number): number {
  return (8 * BENCH_PAYLOAD_BYTES * frames) / cpuSeconds / 1e6;
}

export function summarise(speeds: readonly number[]): Speed {
  const sorted = speeds.toSorted((a, b) => a - b);
  const last = sorted.length - 1;
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return { median, low: sorted[0], high: sorted[last] };
}
