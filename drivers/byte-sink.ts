import { closeSync, openSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { isPipe } from './byte-source.js';
import { reasonOf, STANDARD_STREAM, withPath } from './file-errors.js';

export interface ByteSink {
  /** Resolves when the bytes have been taken, and the array may be used again. */
  write(bytes: Uint8Array): Promise<void>;
  close(): void;
}

function writeFailure(name: string, error: unknown): Error {
  return new Error(`Writing ${name} failed: ${reasonOf(error)}.`);
}

function fileSink(fd: number, name: string): ByteSink {
  return {
    write(bytes): Promise<void> {
      try {
        for (let done = 0; done < bytes.length;) done += writeSync(fd, bytes, done);
        return Promise.resolve();
      } catch (error) {
        return Promise.reject(writeFailure(name, error));
      }
    },
    close(): void {
      if (fd > 2) closeSync(fd);
    },
  };
}

/** Writes through the event loop: a thread blocked in write(2) could not be stopped. */
function pipeSink(fd: number, name: string): ByteSink {
  const socket = new Socket({ fd, readable: false, writable: true });
  // The callback of the write that failed reports the error.
  socket.on('error', () => undefined);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        socket.write(bytes, (error) => (error ? reject(writeFailure(name, error)) : resolve()));
      }),
    close: () => void socket.destroy(),
  };
}

/** A file, which is replaced, a named pipe or standard output. */
export function openByteSink(path: string): ByteSink {
  const name = path === STANDARD_STREAM ? 'standard output' : path;
  return withPath('write', name, () => {
    const fd = path === STANDARD_STREAM ? 1 : openSync(path, 'w');
    return isPipe(fd) ? pipeSink(fd, name) : fileSink(fd, name);
  });
}
