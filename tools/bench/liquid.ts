import { execFile, execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { WaveformName } from '../../modem/waveform/waveform.js';
import { BENCH_FRAMES, BENCH_PAYLOAD_BYTES, BENCH_SNR_DB, megabitsPerSecond } from './measure.js';

const FRAMINGS = { sc: 'flexframe', ofdm: 'ofdm' };

export interface Peer {
  name(waveform: WaveformName): string;
  /** Payload megabits per CPU second. */
  measure(waveform: WaveformName, seconds: number): Promise<number>;
}

/** Compiles our driver for the installed liquid-dsp into `folder`, or says why it cannot. */
export function buildLiquid(folder: string, explain: (reason: string) => void): Peer | undefined {
  const source = createRequire(import.meta.url).resolve('#peers/liquid.c');
  const program = join(folder, 'liquid');
  const flags = ['-O2', '-Wall', '-Wextra', ...(process.env.PILOTLESS_WERROR ? ['-Werror'] : [])];
  try {
    execFileSync('cc', [...flags, source, '-o', program, '-lliquid', '-lm'], { stdio: 'pipe' });
  } catch {
    explain('liquid-dsp is left out. It needs a C compiler and the package libliquid-dev.');
    return undefined;
  }
  const version = execFileSync(program, { encoding: 'utf8' }).trim();
  return {
    name: (waveform) => `liquid-dsp ${version} ${FRAMINGS[waveform]}, uncoded`,
    async measure(waveform, seconds): Promise<number> {
      const settings = [
        FRAMINGS[waveform],
        BENCH_PAYLOAD_BYTES,
        BENCH_FRAMES,
        BENCH_SNR_DB,
        seconds,
      ];
      const { stdout } = await promisify(execFile)(program, settings.map(String));
      const [played, intact, cpuSeconds] = stdout.split(' ').map(Number);
      if (intact < 0.99 * played) {
        throw new Error(
          `liquid-dsp decoded only ${intact} of ${played} frames: no fair comparison.`,
        );
      }
      return megabitsPerSecond(intact, cpuSeconds);
    },
  };
}
