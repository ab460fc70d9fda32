// Sample formats. The machine is taken to be little-endian, as every one that runs the addon is.
import { IntegerEncoding } from '../modem/kernels/convert.js';

export interface SampleFormat {
  /** Also the file ending. */
  readonly name: string;
  /** SigMF's name for it. */
  readonly datatype: string;
  /** Bytes in one I or Q value. */
  readonly valueBytes: number;
  /** For the `pack` and `unpack` kernels. Floats need none. */
  readonly encoding?: number;
}

export const CF32: SampleFormat = { name: 'cf32', datatype: 'cf32_le', valueBytes: 4 };

export const FORMATS: readonly SampleFormat[] = [
  CF32,
  { name: 'cs16', datatype: 'ci16_le', valueBytes: 2, encoding: IntegerEncoding.int16 },
  { name: 'cs8', datatype: 'ci8', valueBytes: 1, encoding: IntegerEncoding.int8 },
  { name: 'cu8', datatype: 'cu8', valueBytes: 1, encoding: IntegerEncoding.uint8 },
];
