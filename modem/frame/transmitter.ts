import { InputError } from '../errors.js';
import { TAIL_BITING_K7 } from '../fec/convolutional.js';
import { countSlots } from '../fec/interleaver.js';
import type { OuterCodec } from '../fec/outer-code.js';
import { kernels } from '../kernels/index.js';
import { copySplit, makeSplit, makeSplits, type Split } from '../kernels/split.js';
import {
  BLOCK_ROWS,
  encodeSection,
  endRow,
  TRANSMIT_ANTENNAS,
  writeBlock,
} from '../spacetime/encoder.js';
import type { Modulator } from '../waveform/waveform.js';
import { CHECK_BYTES, packBody } from './body.js';
import {
  AIR_FORMAT_VERSION,
  checkPayloadBytes,
  type Header,
  HEADER_BYTES,
  MAX_PAYLOAD_BYTES,
  packHeader,
  SEQUENCE_MODULUS,
} from './header.js';
import { bodyField, headerField, LARGEST } from './layout.js';
import { DEFAULT_MODE, type Mode, modeNamed } from './modes.js';

/** Builds the frame for any header, one antenna's samples at a time. */
export class FrameBuilder {
  private readonly bytes = new Uint8Array(LARGEST.bodyBytes);
  private readonly labels = new Uint8Array(LARGEST.cells);
  private readonly grids = makeSplits(TRANSMIT_ANTENNAS, LARGEST.gridSymbols);
  private readonly samples: Split = makeSplit(LARGEST.samples);
  private readonly headerCodec: OuterCodec;
  private readonly bodyCodec: OuterCodec;
  private readonly modulator: Modulator;

  constructor(readonly mode: Mode) {
    const { waveform, outer } = mode;
    this.headerCodec = TAIL_BITING_K7.create(HEADER_BYTES, countSlots(headerField(waveform)));
    this.bodyCodec = outer.create(LARGEST.bodyBytes, LARGEST.slots);
    this.modulator = waveform.createModulator(endRow(bodyField(mode, MAX_PAYLOAD_BYTES)));
    waveform.reference.forEach((block, antenna) => {
      copySplit(block, 0, this.grids[antenna], 0, BLOCK_ROWS * waveform.lanes);
    });
  }

  /** Writes interleaved samples and returns how many each antenna has. */
  build(header: Header, payload: Uint8Array, output: Float32Array): number {
    const { bytes, labels, grids, samples, mode } = this;
    const head = headerField(mode.waveform);
    packHeader(header, bytes);
    this.headerCodec.encode(bytes, HEADER_BYTES, head, labels);
    encodeSection(labels, head, head.lanes, grids);

    const body = bodyField(mode, payload.length);
    for (let lane = 0; lane < body.lanes && mode.waveform.restartsPayload; lane++) {
      writeBlock(grids, body.lanes, body.referenceRow, lane, body.code.start);
    }
    packBody(header, payload, bytes);
    this.bodyCodec.encode(bytes, payload.length + CHECK_BYTES, body, labels);
    encodeSection(labels, body, body.lanes, grids);

    grids.forEach((grid, antenna) => {
      this.modulator.modulate(antenna, grid, endRow(body), samples);
      kernels.mergeChannel(samples, 0, output, 0, grids.length, antenna, body.frameSamples);
    });
    return body.frameSamples;
  }
}

export interface TransmitterOptions {
  /** A name from `listModes()`. Default `ofdm-qpsk`. */
  readonly mode?: string;
}

/**
 * Payloads in, frames out, numbered in order. Samples are interleaved: I and Q of the first
 * antenna, then of the second, for each instant. Frames may be sent back to back or with gaps.
 */
export class Transmitter {
  /** Channels in the samples. */
  readonly antennas: number = TRANSMIT_ANTENNAS;
  private readonly builder: FrameBuilder;
  private sequence = 0;

  constructor({ mode = DEFAULT_MODE }: TransmitterOptions = {}) {
    this.builder = new FrameBuilder(modeNamed(mode));
  }

  /** Samples per antenna in a frame with this much payload. */
  frameSamples(payloadBytes: number): number {
    checkPayloadBytes(payloadBytes);
    return bodyField(this.builder.mode, payloadBytes).frameSamples;
  }

  /** The next frame: in a new array or, to allocate nothing, in the start of `output`. */
  encode(payload: Uint8Array, output?: Float32Array): Float32Array {
    if (!(payload instanceof Uint8Array)) throw new InputError('A payload must be a Uint8Array.');
    const floats = 2 * this.antennas * this.frameSamples(payload.length);
    output ??= new Float32Array(floats);
    if (output.length < floats) {
      throw new InputError(`The frame needs ${floats} numbers; the output holds ${output.length}.`);
    }
    const { sequence, builder } = this;
    const modeId = builder.mode.id;
    const header = { version: AIR_FORMAT_VERSION, modeId, length: payload.length, sequence };
    builder.build(header, payload, output);
    this.sequence = (sequence + 1) % SEQUENCE_MODULUS;
    return output.subarray(0, floats);
  }

  /** Numbers the next frame 0 again. */
  reset(): void {
    this.sequence = 0;
  }
}
