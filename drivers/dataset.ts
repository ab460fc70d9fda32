import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import type { ByteRange } from './byte-source.js';
import { withPath } from './file-errors.js';
import type { SampleFormat } from './formats.js';
import type { StreamInfo } from './stream.js';

/** Where a recording's samples are, and what they are. */
export interface Dataset extends StreamInfo {
  readonly path: string;
  readonly format: SampleFormat;
  /** Undefined for the whole of a file, or for a pipe. */
  readonly ranges?: readonly ByteRange[];
  /** Recordings that hold further channels. `channels` counts theirs too. */
  readonly others?: readonly Dataset[];
  /** The metadata files that describe it. */
  readonly metadata?: readonly string[];
}

/** Channels in the dataset's own file. */
export function ownChannels({ channels, others = [] }: Dataset): number {
  return others.reduce((left, other) => left - other.channels, channels);
}

function withFile<T>(verb: 'read' | 'write', path: string, use: (fd: number) => T): T {
  return withPath(verb, path, () => {
    const fd = openSync(path, verb === 'read' ? 'r' : 'r+');
    try {
      return use(fd);
    } finally {
      closeSync(fd);
    }
  });
}

/** Shorter than asked where the file ends. */
export function readAt(path: string, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  return bytes.subarray(
    0,
    withFile('read', path, (fd) => readSync(fd, bytes, 0, length, start)),
  );
}

export function writeAt(path: string, start: number, bytes: Uint8Array): void {
  withFile('write', path, (fd) => writeSync(fd, bytes, 0, bytes.length, start));
}
