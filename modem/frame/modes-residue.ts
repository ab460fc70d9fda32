import { OFDM } from '../waveform/ofdm.js';
import type { Mode } from './modes.js';
import { RESIDUE_SCHEME } from './residue-scheme.js';

export const RESIDUE_MODES: readonly Mode[] = [
  { id: 24, name: 'ofdm-rrns', waveform: OFDM, scheme: RESIDUE_SCHEME },
];
