// What every contestant in the benchmark is given, and how results are put.
export const BENCH_PAYLOAD_BYTES = 1024;
export const BENCH_SNR_DB = 25;
/** Frames in a recording, which is played as often as the time needs. */
export const BENCH_FRAMES = 200;

/** Works for about `seconds`, checks what came out, and gives the speed. */
export type Measure = (seconds: number) => number | Promise<number>;

export interface Contestant {
  readonly name: string;
  readonly measure: Measure;
}

export interface Work {
  /** What `--only` calls it. */
  readonly name: string;
  readonly unit: string;
  /** Ours first, then any peers. Files may go in `folder`. */
  prepare(folder: string, note: (message: string) => void): Contestant[];
}

export interface Spread {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

export const PAYLOAD_UNIT = 'Mbit per CPU second';
export const SAMPLE_UNIT = 'MS per CPU second';

export function megabits(frames: number): number {
  return (8 * BENCH_PAYLOAD_BYTES * frames) / 1e6;
}

export function summarise(speeds: readonly number[]): Spread {
  const sorted = speeds.toSorted((a, b) => a - b);
  const last = sorted.length - 1;
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return { median, low: sorted[0], high: sorted[last] };
}

/** Starts a clock of this process's CPU time, over all its threads. */
export function cpuClock(): () => number {
  const before = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  };
}

export function wallClock(): () => number {
  const before = performance.now();
  return () => (performance.now() - before) / 1000;
}

/** Repeats `step`, which returns how much it did, in this thread. */
export function repeated(step: () => number): Measure {
  return (seconds) => {
    const clock = cpuClock();
    let done = 0;
    do done += step();
    while (clock() < seconds);
    return done / clock();
  };
}

/** Finds how many `plays` make one `run` last long enough. Its start-up is counted. */
export function lengthened(
  run: (plays: number) => Promise<number>,
  startClock = cpuClock,
): Measure {
  let plays = 1;
  return async (seconds) => {
    for (;;) {
      const clock = startClock();
      const done = await run(plays);
      const spent = clock();
      if (spent >= 0.75 * seconds) return done / spent;
      plays = Math.ceil(plays * Math.max(1.5, seconds / spent));
    }
  };
}
