import { channelPreset } from '../../index.js';

/** Radio faults that must cost a strong link no frame. */
export const TOLERATED_FAULTS = [
  { clockPpm: -200, carrierOffset: 0.05 },
  { clockPpm: 200, carrierOffset: -0.05 },
  { dcDb: 10 },
  { dcDb: 10, carrierOffset: 0.03125, clockPpm: 200 },
  { deadAntennas: [0] },
  { deadAntennas: [1] },
  { carrierDrift: 3e-8 },
  { phaseNoise: 1e-5 },
  { antennaDelay: 0.5 },
  channelPreset('hackrf'),
];
