import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { InputError } from '../modem/errors.js';
import type { ByteRange } from './byte-source.js';
import { FORMATS, type SampleFormat } from './formats.js';
import { checkReadable } from './paths.js';
import type { SigmfPair } from './sigmf.js';
import type { StreamInfo } from './stream.js';
import { readJson } from './text.js';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const Metadata = v.object({
  global: v.object({
    'core:datatype': v.pipe(v.string(), v.trim(), v.toLowerCase()),
    'core:num_channels': v.nullish(v.pipe(count, v.minValue(1)), 1),
    'core:sample_rate': v.nullish(v.pipe(v.number(), v.gtValue(0))),
    'core:dataset': v.nullish(
      v.pipe(v.string(), v.regex(/^[^/\\]+$/, 'Expected a bare file name')),
    ),
    'core:trailing_bytes': v.nullish(count, 0),
  }),
  captures: v.nullish(
    v.array(
      v.object({
        'core:sample_start': v.nullish(count, 0),
        'core:header_bytes': v.nullish(count, 0),
        'core:frequency': v.nullish(v.number()),
      }),
    ),
    [],
  ),
});

type Metadata = v.InferOutput<typeof Metadata>;

export interface SigmfDataset extends StreamInfo {
  readonly path: string;
  readonly format: SampleFormat;
  /** Where the samples are, unless the data is a pipe. */
  readonly ranges: readonly ByteRange[] | undefined;
}

function parse(path: string): Metadata {
  const result = v.safeParse(Metadata, readJson(path));
  if (result.success) return result.output;
  const [issue] = result.issues;
  const field = v.getDotPath(issue) ?? 'the top level';
  const fault = issue.input === undefined ? 'is missing' : `is wrong (${issue.message})`;
  throw new InputError(`${path} is not usable SigMF: ${field} ${fault}.`);
}

/** The bytes left between each capture's header and the next, and before the trailer. */
function sampleRanges(
  { global, captures }: Metadata,
  sampleBytes: number,
  size: number,
): ByteRange[] {
  const last = Math.max(0, size - global['core:trailing_bytes']);
  const ranges: ByteRange[] = [];
  let start = 0;
  let skipped = 0;
  for (const capture of captures.filter((capture) => capture['core:header_bytes'] > 0)) {
    const end = Math.min(
      last,
      Math.max(start, capture['core:sample_start'] * sampleBytes + skipped),
    );
    ranges.push({ start, end });
    skipped += capture['core:header_bytes'];
    start = Math.min(last, end + capture['core:header_bytes']);
  }
  return [...ranges, { start, end: last }];
}

export function readSigmf({ meta, data }: SigmfPair): SigmfDataset {
  const metadata = parse(meta);
  const { global, captures } = metadata;
  const datatype = global['core:datatype'].replace(/(?<=8)_[lb]e$/, '');
  const format = FORMATS.find((format) => format.datatype === datatype);
  if (!format) {
    const known = FORMATS.map((format) => format.datatype).join(', ');
    throw new InputError(
      `${meta} has core:datatype ${JSON.stringify(datatype)}. The types that can be read are ${known}.`,
    );
  }
  const path = global['core:dataset'] ? join(dirname(meta), global['core:dataset']) : data;
  const channels = global['core:num_channels'];
  const size = checkReadable(path);
  return {
    path,
    format,
    channels,
    rate: global['core:sample_rate'] ?? undefined,
    frequency: captures.at(0)?.['core:frequency'] ?? undefined,
    ranges:
      size === undefined ? size : sampleRanges(metadata, 2 * channels * format.valueBytes, size),
  };
}
