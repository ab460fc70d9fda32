import { requireNamed } from '../errors.js';
import type { ChannelOptions, Path } from './config.js';

/** The presets that model real places and radios need to know what a sample is. */
export interface RadioScale {
  /** Samples per second. */
  readonly rate: number;
  /** The carrier, in hertz. */
  readonly frequency: number;
}

export const DEFAULT_SCALE: RadioScale = { rate: 2e6, frequency: 915e6 };

const LIGHT_KM_PER_HOUR = 299792.458 * 3600;
const SLOW = { fading: 'clarke', doppler: 2e-5 } as const;

function paths(delays: number[], gainsDb: number[]): Path[] {
  return delays.map((delay, i) => ({ delay, gainDb: gainsDb[i] }));
}

/** A profile from Recommendation ITU-R M.1225. */
function itu(kmPerHour: number, nanoseconds: number[], gainsDb: number[]): Preset['options'] {
  return ({ rate, frequency }) => ({
    fading: 'clarke',
    doppler: ((kmPerHour / LIGHT_KM_PER_HOUR) * frequency) / rate,
    paths: paths(
      nanoseconds.map((delay) => delay * 1e-9 * rate),
      gainsDb,
    ),
  });
}

interface Preset {
  readonly name: string;
  readonly description: string;
  readonly options: (scale: RadioScale) => ChannelOptions;
}

export const PRESETS: readonly Preset[] = [
  { name: 'awgn', description: 'gain 1, noise only', options: () => ({ fading: 'none' }) },
  {
    name: 'static',
    description: 'gain 1, a random fixed phase',
    options: () => ({ fading: 'static' }),
  },
  { name: 'slow', description: 'flat Rayleigh, Doppler 2e-5 cycles a sample', options: () => SLOW },
  {
    name: 'fast',
    description: 'flat Rayleigh, Doppler 5e-4 cycles a sample',
    options: () => ({ fading: 'clarke', doppler: 5e-4 }),
  },
  {
    name: 'multipath',
    description: 'as slow, with paths at 0, 2, 5 and 9 samples',
    options: () => ({ ...SLOW, paths: paths([0, 2, 5, 9], [0, -1, -3, -6]) }),
  },
  {
    name: 'pedestrian-b',
    description: 'ITU Pedestrian B at 3 km/h',
    options: itu(3, [0, 200, 800, 1200, 2300, 3700], [0, -0.9, -4.9, -8, -7.8, -23.9]),
  },
  {
    name: 'vehicular-a',
    description: 'ITU Vehicular A at 60 km/h',
    options: itu(60, [0, 310, 710, 1090, 1730, 2510], [0, -1, -9, -10, -15, -20]),
  },
  {
    name: 'hackrf',
    description: 'a HackRF-like front end: 20 ppm, 8 bits, DC, I/Q imbalance, phase noise',
    options: ({ rate, frequency }) => ({
      clockPpm: 20,
      carrierOffset: (20e-6 * frequency) / rate,
      phaseNoise: 5 / rate,
      backoffDb: 10,
      iqGainDb: 0.3,
      iqPhaseDegrees: 2,
      dcDb: 0,
      adcBits: 8,
    }),
  },
];

/** The options of a preset, or of several joined by `+`, such as `multipath+hackrf`. */
export function channelPreset(names: string, scale: RadioScale = DEFAULT_SCALE): ChannelOptions {
  return names
    .split('+')
    .map((name) => requireNamed('channel', name, PRESETS).options(scale))
    .reduce((merged, options) => ({ ...merged, ...options }), {});
}
