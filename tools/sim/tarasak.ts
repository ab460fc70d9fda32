// What the studies of Tarasak's chapters 2 to 5 share.
import type { CurvePlan, StopRule } from './campaign.js';
import type { Config } from './system.js';

export const TARASAK = 'Tarasak, "Improving Performance of Differential Space-Time Block Codes"';

/** A curve of the system `code`. */
export function codeCurve(
  label: string,
  config: Config,
  snrs: readonly number[],
  stop: Partial<StopRule> = {},
): CurvePlan {
  return {
    label,
    system: 'code',
    config,
    snrs,
    stop: { errors: 4000, frameErrors: 200, bits: 2e7, ...stop },
  };
}
