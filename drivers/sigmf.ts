// The names of a SigMF recording's two files, and the metadata that we write.
import { writeFileSync } from 'node:fs';
import { withPath } from './file-errors.js';
import type { SampleFormat } from './formats.js';
import type { StreamInfo } from './stream.js';

export interface SigmfPair {
  readonly meta: string;
  readonly data: string;
}

/** Both files of the recording that `path` is one of, if it is. */
export function sigmfPair(path: string): SigmfPair | undefined {
  if (!/\.sigmf-(meta|data)$/i.test(path)) return undefined;
  const stem = path.slice(0, -4);
  const upper = /[A-Z]$/.test(path);
  return { meta: stem + (upper ? 'META' : 'meta'), data: stem + (upper ? 'DATA' : 'data') };
}

/** Nothing in it depends on the samples, so it is written first and holds however the run ends. */
export function writeSigmfMeta(
  path: string,
  format: SampleFormat,
  { channels, rate, frequency }: StreamInfo,
  description: string,
): void {
  const metadata = {
    global: {
      'core:datatype': format.datatype,
      'core:version': '1.2.0',
      'core:num_channels': channels,
      'core:sample_rate': rate,
      'core:recorder': 'pilotless',
      'core:description': description,
    },
    captures: [{ 'core:sample_start': 0, 'core:frequency': frequency }],
    annotations: [],
  };
  withPath('write', path, () => writeFileSync(path, `${JSON.stringify(metadata, null, 2)}\n`));
}
