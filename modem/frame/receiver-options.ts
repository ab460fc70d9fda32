import type { DetectorKind } from '../detect/detector.js';
import { DETECTORS } from '../detect/index.js';
import { requireNamed, requireWhole } from '../errors.js';
import { WAVEFORMS } from '../waveform/index.js';
import type { Waveform, WaveformName } from '../waveform/waveform.js';

export const MAX_RECEIVE_ANTENNAS = 4;

export interface ReceiverOptions {
  /** Channels in the samples, from 1 to 4. Default 1. */
  readonly antennas?: number;
  /** Look for this waveform only. */
  readonly waveform?: WaveformName;
  /** Use this detector in place of each mode's own. */
  readonly detector?: string;
}

export interface ReceiverConfig {
  readonly antennas: number;
  readonly waveforms: readonly Waveform[];
  readonly detector: DetectorKind | undefined;
}

/** Fills in the defaults and checks every value. */
export function resolveReceiver({
  antennas = 1,
  waveform,
  detector,
}: ReceiverOptions): ReceiverConfig {
  requireWhole('The number of receive antennas', antennas, 1, MAX_RECEIVE_ANTENNAS);
  return {
    antennas,
    waveforms: waveform === undefined ? WAVEFORMS : [requireNamed('waveform', waveform, WAVEFORMS)],
    detector: detector === undefined ? undefined : requireNamed('detector', detector, DETECTORS),
  };
}
