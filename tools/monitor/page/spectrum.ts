import { key, make } from './dom.js';
import { Plot, type Span } from './plot.js';

const SMOOTHING = 0.25;
const ROW_SECONDS = 0.1;
const ROWS = 100;
/** From the weakest to the strongest. */
const HEAT = [
  [8, 10, 32],
  [38, 44, 130],
  [20, 140, 170],
  [110, 215, 110],
  [255, 240, 110],
];

const SHADES = 128;
const PALETTE = new Uint32Array(
  Uint8Array.from({ length: 4 * SHADES }, (_, i) => {
    const place = ((i >> 2) / SHADES) * (HEAT.length - 1);
    const [low, high] = HEAT.slice(Math.floor(place)).map((shade) => shade[i & 3] ?? 255);
    return low + (high - low) * (place % 1);
  }).buffer,
);

/** Each antenna's spectrum, over a waterfall of the strongest. */
export class Spectrum {
  private readonly traces: Plot;
  private readonly waterfall: Plot;
  private readonly picture = make('canvas', { width: 1, height: ROWS });
  /** Power, not decibels, so that the mean is unbiased. */
  private readonly smoothed: number[][] = [];
  private readonly latest: Float32Array[] = [];
  private readonly halfWidth: number;
  private levels: Span = [-90, -20];
  /** The newest first. */
  private rows: (Float32Array | undefined)[] = [];
  private lastRow = 0;

  constructor(
    parent: HTMLElement,
    rate: number,
    private readonly antennas: number,
  ) {
    const [scale, unit] = rate >= 2e6 ? [1e6, 'MHz'] : [1e3, 'kHz'];
    this.halfWidth = rate / 2 / scale;
    const x = {
      label: `From the centre (${unit})`,
      span: (): Span => [-this.halfWidth, this.halfWidth],
    };
    const keys = Array.from({ length: antennas }, (_, antenna) =>
      key(`antenna ${antenna + 1}`, antenna),
    );
    parent.replaceChildren(make('h2', {}, 'Spectrum and waterfall', ...keys));
    const y = { label: 'Power in a bin (dBFS)', span: () => this.levels };
    this.traces = new Plot(parent, { title: 'Spectrum', x, y, traces: antennas });
    this.waterfall = new Plot(parent, {
      title: 'Waterfall',
      x,
      y: { label: 'Time (s)', span: () => [-ROWS * ROW_SECONDS, 0] },
      paint: ({ ctx, bbox }) =>
        ctx.drawImage(this.picture, bbox.left, bbox.top, bbox.width, bbox.height),
    });
  }

  add(antenna: number, decibels: Float32Array): void {
    const before = this.smoothed.at(antenna);
    this.latest[antenna] = decibels;
    this.smoothed[antenna] = Array.from(decibels, (level, bin) => {
      const power = 10 ** (level / 10);
      return before ? before[bin] + SMOOTHING * (power - before[bin]) : power;
    });
    if (antenna < this.antennas - 1) return;
    const curves = this.smoothed.map((powers) => powers.map((power) => 10 * Math.log10(power)));
    const bins = curves[0].map((_, bin) => this.halfWidth * ((2 * bin) / decibels.length - 1));
    this.follow(curves.flat());
    this.traces.update([bins, ...curves]);
    this.scroll();
  }

  /** The scale moves only when the curves near its ends or leave much of it empty. */
  private follow(levels: number[]): void {
    const high = Math.max(...levels);
    const low = Math.max(Math.min(...levels), high - 90);
    const [bottom, top] = this.levels;
    if (high < top - 1 && high > top - 20 && low > bottom && low < bottom + 25) return;
    this.levels = [10 * Math.floor((low - 5) / 10), 10 * Math.ceil((high + 4) / 10)];
  }

  /** By the clock, so that the time axis holds however many spectra are dropped. */
  private scroll(): void {
    const { latest } = this;
    const now = Math.floor(performance.now() / 1000 / ROW_SECONDS);
    const count = Math.min(ROWS, now - this.lastRow);
    if (count === 0) return;
    const row = latest[0].map((_, bin) => Math.max(...latest.map((spectrum) => spectrum[bin])));
    // A long gap stays blank.
    const fresh = Array.from({ length: count }, (_, age) => (age < 10 ? row : undefined));
    this.rows = [...fresh, ...this.rows].slice(0, ROWS);
    this.lastRow = now;
    this.paintRows(row.length);
    this.waterfall.update();
  }

  /** All of them, so that a colour means one level throughout. */
  private paintRows(bins: number): void {
    const [bottom, top] = this.levels;
    const image = new ImageData(bins, ROWS);
    const pixels = new Uint32Array(image.data.buffer);
    this.rows.forEach((row, y) => {
      row?.forEach((level, x) => {
        const shade = Math.floor((SHADES * (level - bottom)) / (top - bottom));
        pixels[y * bins + x] = PALETTE[Math.max(0, Math.min(SHADES - 1, shade))];
      });
    });
    this.picture.width = bins;
    this.picture.getContext('2d')?.putImageData(image, 0, 0);
  }
}
