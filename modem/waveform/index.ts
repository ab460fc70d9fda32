import { OFDM } from './ofdm.js';
import { SINGLE_CARRIER } from './single-carrier.js';
import type { Waveform } from './waveform.js';

export const WAVEFORMS: readonly Waveform[] = [SINGLE_CARRIER, OFDM];
