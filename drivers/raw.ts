// Samples over a stream of bytes.
import { kernels } from '../modem/kernels/index.js';
import type { ByteSink } from './byte-sink.js';
import type { ByteSource } from './byte-source.js';
import type { SampleFormat } from './formats.js';
import { bytesOf, type SampleSink, type SampleSource, type Warn } from './stream.js';

const STAGING_BYTES = 1 << 18;

export class RawSource implements SampleSource {
  private readonly sampleBytes: number;
  private readonly staging = new Uint8Array(STAGING_BYTES);
  /** The start of a sample whose end has not come yet. */
  private readonly partial: Uint8Array;
  private partialBytes = 0;

  constructor(
    private readonly bytes: ByteSource,
    private readonly format: SampleFormat,
    private readonly channels: number,
    private readonly warn: Warn,
  ) {
    this.sampleBytes = 2 * channels * format.valueBytes;
    this.partial = new Uint8Array(this.sampleBytes);
  }

  async read(into: Float32Array): Promise<number> {
    const { encoding, valueBytes } = this.format;
    const target =
      encoding === undefined ? bytesOf(into) : this.staging.subarray(0, into.length * valueBytes);
    target.set(this.partial.subarray(0, this.partialBytes));
    let filled = this.partialBytes;
    while (filled < this.sampleBytes) {
      const count = await this.bytes.read(target.subarray(filled));
      if (count === 0) return this.end(filled);
      filled += count;
    }
    const samples = Math.floor(filled / this.sampleBytes);
    this.partialBytes = filled % this.sampleBytes;
    this.partial.set(target.subarray(filled - this.partialBytes, filled));
    if (encoding !== undefined) kernels.unpack(target, encoding, into, 2 * this.channels * samples);
    return samples;
  }

  close(): void {
    this.bytes.close();
  }

  private end(leftOver: number): number {
    if (leftOver > 0)
      this.warn(`The input ends ${leftOver} byte(s) into a sample, which is left out.`);
    this.partialBytes = 0;
    return 0;
  }
}

export class RawSink implements SampleSink {
  private readonly staging = new Uint8Array(STAGING_BYTES);
  private clipped = 0;

  constructor(
    private readonly bytes: ByteSink,
    private readonly format: SampleFormat,
    private readonly warn: Warn,
  ) {}

  async write(samples: Float32Array): Promise<void> {
    const { encoding, valueBytes } = this.format;
    if (encoding === undefined) return this.bytes.write(bytesOf(samples));
    for (let from = 0; from < samples.length; from += STAGING_BYTES / valueBytes) {
      const part = samples.subarray(from, from + STAGING_BYTES / valueBytes);
      this.clipped += kernels.pack(part, encoding, this.staging, part.length);
      await this.bytes.write(this.staging.subarray(0, part.length * valueBytes));
    }
  }

  close(): Promise<void> {
    this.bytes.close();
    if (this.clipped > 0) {
      this.warn(
        `${this.clipped} value(s) were too large for ${this.format.name} and were clipped.`,
      );
    }
    return Promise.resolve();
  }
}
