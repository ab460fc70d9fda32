import type { Detector, DetectorKind } from '../detect/detector.js';
import { DIFFERENTIAL } from '../detect/differential.js';
import { TAIL_BITING_K7 } from '../fec/convolutional.js';
import { countSlots } from '../fec/interleaver.js';
import type { OuterCode, OuterCodec } from '../fec/outer-code.js';
import { makeSplits, type Split } from '../kernels/split.js';
import { Demodulator, type SignalQuality } from '../waveform/demodulator.js';
import { Derotator } from '../waveform/derotator.js';
import { type Lock, Synchroniser } from '../waveform/synchroniser.js';
import type { Waveform } from '../waveform/waveform.js';
import { CHECK_BYTES, packBody, unpackBody } from './body.js';
import { type Header, HEADER_BYTES, unpackHeader } from './header.js';
import { type Field, headerField, LARGEST } from './layout.js';
import type { Mode } from './modes.js';
import { type FrameProbe, GridProbe } from './probe.js';
import type { SampleWindow } from './sample-window.js';

/** A frame whose sync word has been found. */
export interface Sighting {
  readonly waveform: Waveform;
  readonly lock: Lock;
  /** The position of its first sample. */
  readonly position: number;
}

/** Makes a value for each key when it is first needed. */
function cached<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    const value = values.get(key) ?? make(key);
    values.set(key, value);
    return value;
  };
}

/** Takes one frame at a time from samples to bytes. */
export class FrameReader {
  private readonly input: Derotator;
  private readonly synchroniser: Synchroniser;
  private readonly grids: Split[];
  private readonly soft = new Float32Array(LARGEST.slots);
  private readonly bytes = new Uint8Array(LARGEST.bodyBytes);
  private labels: Uint8Array | undefined;
  private gridProbe: GridProbe | undefined;
  private readonly demodulator = cached(
    (waveform: Waveform) => new Demodulator(waveform, this.input, this.grids),
  );
  private readonly detector = cached((kind: DetectorKind): Detector => kind.create(LARGEST.cells));
  private readonly headerCodec = cached((waveform: Waveform): OuterCodec =>
    TAIL_BITING_K7.create(HEADER_BYTES, countSlots(headerField(waveform))),
  );
  private readonly bodyCodec = cached((outer: OuterCode): OuterCodec =>
    outer.create(LARGEST.bodyBytes, LARGEST.slots),
  );

  constructor(private readonly window: SampleWindow) {
    this.input = new Derotator(window.buffers);
    this.synchroniser = new Synchroniser(this.input);
    this.grids = makeSplits(window.buffers.length, LARGEST.gridSymbols);
  }

  /** Looks for the waveform's sync word after a beacon candidate. Ends any earlier sighting. */
  sight(waveform: Waveform, position: number, turn: number): Sighting | undefined {
    const lock = this.synchroniser.lock(waveform, position - this.window.base, turn);
    return lock && { waveform, lock, position: this.input.origin + this.window.base };
  }

  /**
   * Demodulates the header, and the body if given. Returns the position after the last sample used:
   * if the window ends before that, the result is void and the call must be made again later.
   */
  demodulate({ waveform, lock, position }: Sighting, body?: Field): number {
    const { input, window } = this;
    const head = headerField(waveform);
    const end = Math.min(position + (body ?? head).frameSamples, window.realEnd);
    input.origin = position - window.base;
    input.measure(Math.max(position, window.realStart) - window.base, end - window.base);
    const demodulator = this.demodulator(waveform);
    demodulator.reset(lock);
    demodulator.read(head);
    if (body) demodulator.read(body);
    return position + input.reach;
  }

  quality(waveform: Waveform): SignalQuality {
    return this.demodulator(waveform).quality();
  }

  decodeHeader(waveform: Waveform): Header | undefined {
    const head = headerField(waveform);
    this.detector(DIFFERENTIAL).detect(this.grids, head, head.lanes, this.soft);
    this.headerCodec(waveform).decode(this.soft, head, HEADER_BYTES, this.bytes);
    return unpackHeader(this.bytes);
  }

  decodeBody(
    header: Header,
    mode: Mode,
    body: Field,
    detector: DetectorKind,
  ): { ok: boolean; payload: Uint8Array } {
    this.detector(detector).detect(this.grids, body, body.lanes, this.soft);
    this.bodyCodec(mode.outer).decode(this.soft, body, header.length + CHECK_BYTES, this.bytes);
    const ok = unpackBody(header, this.bytes);
    return { ok, payload: this.bytes.slice(0, header.length) };
  }

  /** Valid until the next frame is demodulated. */
  probe(header: Header, mode: Mode, body: Field): FrameProbe {
    const rawErrors = (payload: Uint8Array): { errors: number; bits: number } => {
      const { bytes, soft } = this;
      const labels = (this.labels ??= new Uint8Array(LARGEST.cells));
      const cells = body.blocks * body.lanes;
      packBody(header, payload, bytes);
      this.bodyCodec(mode.outer).encode(bytes, header.length + CHECK_BYTES, body, labels);
      this.detector(DIFFERENTIAL).detect(this.grids, body, body.lanes, soft);
      let errors = 0;
      for (let bit = 0; bit < body.bits; bit++) {
        for (let cell = 0; cell < cells; cell++) {
          errors +=
            Number(soft[bit * cells + cell] < 0) ^ ((labels[cell] >> (body.bits - 1 - bit)) & 1);
        }
      }
      return { errors, bits: cells * body.bits };
    };
    return (this.gridProbe ??= new GridProbe(this.grids)).of({ body, rawErrors });
  }
}
