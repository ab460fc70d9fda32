import { byId, key } from './dom.js';
import { Plot } from './plot.js';

const SMOOTHING = 0.3;

/** Each OFDM tone's level against the mean of all, and its EVM. */
export class Tones {
  private readonly note = byId('tones-note');
  private readonly plot: Plot;
  private pairs: number[] = [];

  constructor(parent: HTMLElement) {
    this.note.before(key('level against the mean', 0), key('EVM', 1));
    this.plot = new Plot(parent, {
      title: 'Quality per tone',
      x: {
        label: 'Tone, from the lowest',
        span: () => [1, this.pairs.length > 2 ? this.pairs.length / 2 : 10],
      },
      y: { label: 'Level and EVM (dB)', span: () => [-35, 10] },
      traces: 2,
    });
  }

  /** Level, EVM pairs. */
  show(values: Float32Array): void {
    const before = this.pairs.length === values.length ? this.pairs : values;
    this.pairs = Array.from(values, (value, i) => before[i] + SMOOTHING * (value - before[i]) || 0);
    const part = (first: number, factor: number): number[] =>
      this.pairs
        .filter((_, i) => i % 2 === first)
        .map((x) => factor * Math.log10(Math.max(x, 1e-4)));
    const levels = part(0, 10);
    this.note.textContent = levels.length > 1 ? '' : 'A single carrier has no tones.';
    this.plot.update([levels.map((_, tone) => tone + 1), levels, part(1, 20)]);
  }
}
