// From what the user typed to a plain description of a source or sink, and from that to a driver.
// Describing touches no output, so every mistake is found before anything is overwritten.
import { extname } from 'node:path';
import { InputError, requireNamed } from '../modem/errors.js';
import { openByteSink } from './byte-sink.js';
import { type ByteRange, openByteSource } from './byte-source.js';
import { STANDARD_STREAM } from './file-errors.js';
import { CF32, FORMATS, type SampleFormat } from './formats.js';
import { checkReadable } from './paths.js';
import { isRadio } from './radio/open.js';
import { RawSink, RawSource } from './raw.js';
import { sigmfPair, writeSigmfMeta } from './sigmf.js';
import type { SampleSink, SampleSource, StreamInfo, Warn } from './stream.js';

interface FileSpec extends StreamInfo {
  readonly path: string;
  readonly format: SampleFormat;
  /** The SigMF metadata, if there is any. */
  readonly meta?: string;
}

export interface SourceSpec extends FileSpec {
  readonly ranges?: readonly ByteRange[];
  /** Its length on each channel, where known. */
  readonly samples?: number;
}

export interface SinkSpec extends FileSpec {
  readonly description: string;
}

export interface SourceOptions extends Partial<StreamInfo> {
  readonly format?: string;
}

/** Every file that an endpoint reads or writes. */
export function filesOf({ path, meta }: FileSpec): string[] {
  return meta === undefined ? [path] : [path, meta];
}

function formatByEnding(path: string): SampleFormat | undefined {
  return FORMATS.find(({ name }) => extname(path).toLowerCase() === `.${name}`);
}

/** Whether the name alone says what the samples are. */
export function namesFormat(path: string): boolean {
  return (sigmfPair(path) ?? formatByEnding(path)) !== undefined;
}

function rawFormat(path: string, name: string | undefined): SampleFormat {
  if (name !== undefined) return requireNamed('sample format', name.toLowerCase(), FORMATS);
  const format = formatByEnding(path);
  if (format) return format;
  const names = FORMATS.map(({ name }) => name);
  if (path === STANDARD_STREAM) {
    throw new InputError(`A pipe of samples needs --format, one of ${names.join(', ')}.`);
  }
  throw new InputError(
    `The ending of "${path}" does not say what it holds. Use .sigmf-meta, .${names.join(', .')}, ` +
      'or give --format for raw samples.',
  );
}

function refuseRadio(text: string): void {
  if (isRadio(text))
    throw new InputError(`${text} is a radio, and a file or a pipe is needed here.`);
}

export async function describeSource(text: string, options: SourceOptions): Promise<SourceSpec> {
  refuseRadio(text);
  const pair = sigmfPair(text);
  if (!pair) {
    const { channels = 1, rate, frequency } = options;
    const size = checkReadable(text);
    const format = rawFormat(text, options.format);
    return withLength({ path: text, format, channels, rate, frequency }, size);
  }
  const dataset = (await import('./sigmf-read.js')).readSigmf(pair);
  if ((options.channels ?? dataset.channels) !== dataset.channels) {
    throw new InputError(
      `${pair.meta} has ${dataset.channels} channel(s), but --channels is ${options.channels}.`,
    );
  }
  const size = dataset.ranges?.reduce((sum, { start, end }) => sum + end - start, 0);
  const { rate = options.rate, frequency = options.frequency } = dataset;
  return withLength({ ...dataset, rate, frequency, meta: pair.meta }, size);
}

function withLength(spec: SourceSpec, bytes: number | undefined): SourceSpec {
  const sampleBytes = 2 * spec.channels * spec.format.valueBytes;
  return { ...spec, samples: bytes === undefined ? bytes : Math.floor(bytes / sampleBytes) };
}

export function describeSink(
  text: string,
  format: string | undefined,
  stream: StreamInfo & { readonly description: string },
): SinkSpec {
  refuseRadio(text);
  const pair = sigmfPair(text);
  if (!pair) return { ...stream, path: text, format: rawFormat(text, format) };
  return {
    ...stream,
    path: pair.data,
    meta: pair.meta,
    format: rawFormat(text, format ?? CF32.name),
  };
}

export function openSource(spec: SourceSpec, warn: Warn): SampleSource {
  return new RawSource(openByteSource(spec.path, spec.ranges), spec.format, spec.channels, warn);
}

export function openSink(spec: SinkSpec, warn: Warn): SampleSink {
  const bytes = openByteSink(spec.path);
  if (spec.meta !== undefined) writeSigmfMeta(spec.meta, spec.format, spec, spec.description);
  return new RawSink(bytes, spec.format, warn);
}
