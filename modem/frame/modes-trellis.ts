import { BURSTS } from '../waveform/bursts.js';
import { SINGLE_CARRIER } from '../waveform/single-carrier.js';
import type { Mode } from './modes.js';
import { tcmScheme } from './tcm-scheme.js';
import { timeReversalScheme } from './time-reversal-scheme.js';

export const TRELLIS_MODES: readonly Mode[] = [
  { id: 16, name: 'sc-tcm', waveform: SINGLE_CARRIER, scheme: tcmScheme('t5') },
  { id: 17, name: 'sc-tr', waveform: BURSTS, scheme: timeReversalScheme('g4') },
];
