import uPlot from 'uplot';
import { colour, make } from './dom.js';

export type Span = [number, number];

export interface Axis {
  readonly label: string;
  readonly span: () => Span;
}

export interface PlotOptions {
  /** For those who cannot see it. */
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly traces?: number;
  readonly square?: boolean;
  /** Draws inside the axes, in device pixels. */
  readonly paint?: (plot: uPlot) => void;
}

const FONT = '11px system-ui, sans-serif';
/** The margins add up to the same both ways, so that a square plot has square axes. */
const [X_AXIS, Y_AXIS, LABEL, TOP, RIGHT] = [22, 34, 16, 24, 12];

const stale = new Set<Plot>();
const all = new Set<Plot>();

function axis({ label }: Axis, size: number, space: number): uPlot.Axis {
  const line = { stroke: () => colour('line'), width: 1 };
  return {
    ...{ label, size, space, gap: 2, labelSize: LABEL, font: FONT, labelFont: FONT },
    stroke: () => colour('quiet'),
    values: (_, ticks) => ticks.map((tick) => String(Number(tick.toPrecision(6)))),
    grid: line,
    ticks: { ...line, size: 3 },
  };
}

/** Labelled axes that fill their box. Drawing waits for the next animation frame. */
export class Plot {
  private readonly plot: uPlot;
  private data: uPlot.AlignedData;

  constructor(parent: HTMLElement, { title, x, y, traces = 1, square, paint }: PlotOptions) {
    const box = make('div', { className: square ? 'plot square' : 'plot', role: 'img' });
    box.ariaLabel = `${title}: ${y.label} against ${x.label}`;
    parent.append(box);
    const series = Array.from({ length: traces }, (_, trace) => ({
      stroke: () => colour(`trace${trace}`),
      width: 1.25,
      points: { show: false },
    }));
    const clipped = (plot: uPlot): void => {
      const { ctx, bbox } = plot;
      ctx.save();
      ctx.beginPath();
      ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
      ctx.clip();
      paint?.(plot);
      ctx.restore();
    };
    this.data = [[0, 1], ...series.map(() => [null, null])];
    this.plot = new uPlot(
      {
        ...{ width: 200, height: 200, padding: [square ? TOP : 8, RIGHT, 0, 0] },
        scales: { x: { time: false, range: x.span }, y: { range: y.span } },
        axes: [axis(x, X_AXIS, 44), axis(y, Y_AXIS, square ? 44 : 24)],
        series: [{}, ...series],
        legend: { show: false },
        cursor: { show: false },
        hooks: { draw: [clipped] },
      },
      this.data,
      box,
    );
    all.add(this);
    new ResizeObserver(() => {
      if (box.isConnected) this.plot.setSize({ width: box.clientWidth, height: box.clientHeight });
      else if (all.delete(this)) this.plot.destroy();
    }).observe(box);
  }

  static redrawAll(): void {
    for (const plot of all) plot.update();
  }

  update(data = this.data): void {
    this.data = data;
    if (stale.size === 0) {
      requestAnimationFrame(() => {
        for (const each of stale) if (all.has(each)) each.plot.setData(each.data);
        stale.clear();
      });
    }
    stale.add(this);
  }
}
