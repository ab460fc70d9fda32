import { SINGLE_CARRIER } from '../waveform/single-carrier.js';
import type { Mode } from './modes.js';
import { ORTHOGONAL_SCHEME } from './orthogonal-scheme.js';
import { TURBO_SCHEME } from './turbo-scheme.js';

export const TURBO_MODES: readonly Mode[] = [
  { id: 20, name: 'sc-turbo', waveform: SINGLE_CARRIER, scheme: TURBO_SCHEME },
  { id: 21, name: 'sc-mostbc', waveform: SINGLE_CARRIER, scheme: ORTHOGONAL_SCHEME },
];
