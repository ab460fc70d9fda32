import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { InputError } from '../modem/errors.js';
import {
  Control,
  type Counters,
  type FrameReport,
  type Stage,
  type WorkerMessage,
  type WorkerSetup,
} from './protocol.js';
import { allocateRing, type RingMemory } from './ring.js';

const WORKER = createRequire(import.meta.url).resolve('#worker');

/** Small, because a stop waits for all of it to go on the air. */
const UNSENT_RING = 1 << 14;
const RECEIVED_RING = 1 << 20;
const SAMPLE_RING = 1 << 17;
/** A live source cannot wait, so its ring holds half a second, within these bounds. */
const LIVE_RING_SECONDS = 0.5;
const LIVE_RING_BYTES = 64 << 20;

/** The ring that a stage writes to. */
function ringAfter(stage: Stage): RingMemory {
  if (stage.kind === 'byte source') return allocateRing(UNSENT_RING, 1);
  if (!('outputChannels' in stage)) return allocateRing(RECEIVED_RING, 1);
  const itemBytes = 8 * stage.outputChannels;
  const rate = ('liveRate' in stage ? stage.liveRate : undefined) ?? 0;
  const live = Math.min(rate * LIVE_RING_SECONDS, LIVE_RING_BYTES / itemBytes);
  return allocateRing(Math.max(SAMPLE_RING, Math.floor(live)), itemBytes);
}

export interface PipelineObserver {
  /** The stages are held up until a returned promise settles. */
  onFrames?(frames: readonly FrameReport[]): void | Promise<void>;
  onWarning?(message: string): void;
}

/** Runs each stage in a thread of its own, with a ring between each and the next. */
export class Pipeline {
  /** The latest from every stage; final once `done` resolves. */
  counters: Counters = {};
  /** Rejects with the reason as soon as any stage fails, after stopping the others. */
  readonly done: Promise<void>;
  readonly workers: readonly Worker[];
  private readonly control = new Int32Array(new SharedArrayBuffer(16));

  constructor(
    stages: readonly Stage[],
    private readonly observer: PipelineObserver = {},
  ) {
    const { control } = this;
    control[Control.starting] = stages.length;
    const rings = stages.slice(0, -1).map(ringAfter);
    this.workers = stages.map((stage, i) => {
      const workerData: WorkerSetup = { stage, control, input: rings[i - 1], output: rings[i] };
      // A small nursery keeps both the memory and the collector's pauses small.
      return new Worker(WORKER, { workerData, resourceLimits: { maxYoungGenerationSizeMb: 8 } });
    });
    this.done = this.supervise(stages);
  }

  /** Ends the stream at its source. All that is already in the rings is still processed. */
  stop(): void {
    Atomics.store(this.control, Control.stop, 1);
    this.workers[0].postMessage('stop');
  }

  private async supervise(stages: readonly Stage[]): Promise<void> {
    try {
      await Promise.all(this.workers.map((worker, i) => this.watch(worker, stages[i].kind)));
    } finally {
      await Promise.all(this.workers.map((worker) => worker.terminate()));
    }
  }

  private watch(worker: Worker, name: string): Promise<void> {
    return new Promise((resolve, reject) => {
      worker.on('error', (error) => reject(new Error(`The ${name} failed: ${error.message}`)));
      worker.on('exit', (code) =>
        reject(new Error(`The ${name} stopped early, with code ${code}.`)),
      );
      worker.on('message', (message: WorkerMessage) => {
        if (message.type === 'done') resolve();
        else if (message.type === 'warning') this.observer.onWarning?.(message.message);
        else if (message.type === 'update') this.update(message).catch(reject);
        else reject(new (message.badInput ? InputError : Error)(message.message));
      });
    });
  }

  private async update({ counters, frames }: WorkerMessage & { type: 'update' }): Promise<void> {
    this.counters = { ...this.counters, ...counters };
    if (frames.length > 0) await this.observer.onFrames?.(frames);
    Atomics.sub(this.control, Control.backlog, 1);
    Atomics.notify(this.control, Control.backlog);
  }
}
