import type { DetectorKind } from '../detect/detector.js';
import { DIFFERENTIAL } from '../detect/differential.js';
import { requireNamed } from '../errors.js';
import { TERMINATED_K7 } from '../fec/convolutional.js';
import type { OuterCode } from '../fec/outer-code.js';
import type { Codebook } from '../spacetime/codebook.js';
import { BPSK, PI4, PSK8, QPSK } from '../spacetime/codes.js';
import { OFDM } from '../waveform/ofdm.js';
import { SINGLE_CARRIER } from '../waveform/single-carrier.js';
import type { Waveform } from '../waveform/waveform.js';

export interface Mode {
  /** The number in the header. It never changes, and is never given to another mode. */
  readonly id: number;
  readonly name: string;
  readonly waveform: Waveform;
  readonly code: Codebook;
  readonly outer: OuterCode;
  readonly detector: DetectorKind;
}

const K7 = { outer: TERMINATED_K7, detector: DIFFERENTIAL };

export const MODES: readonly Mode[] = [
  { id: 0, name: 'sc-bpsk', waveform: SINGLE_CARRIER, code: BPSK, ...K7 },
  { id: 1, name: 'sc-qpsk', waveform: SINGLE_CARRIER, code: QPSK, ...K7 },
  { id: 2, name: 'sc-8psk', waveform: SINGLE_CARRIER, code: PSK8, ...K7 },
  { id: 3, name: 'sc-pi4', waveform: SINGLE_CARRIER, code: PI4, ...K7 },
  { id: 4, name: 'ofdm-bpsk', waveform: OFDM, code: BPSK, ...K7 },
  { id: 5, name: 'ofdm-qpsk', waveform: OFDM, code: QPSK, ...K7 },
  { id: 6, name: 'ofdm-8psk', waveform: OFDM, code: PSK8, ...K7 },
  { id: 7, name: 'ofdm-pi4', waveform: OFDM, code: PI4, ...K7 },
];

export const DEFAULT_MODE = 'ofdm-qpsk';

export function modeNamed(name: string): Mode {
  return requireNamed('mode', name, MODES);
}
