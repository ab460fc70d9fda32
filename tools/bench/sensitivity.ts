// Long statistics: the table of sensitivities in docs/modes.md.
//
//   npm run sensitivity -- [FRAMES [MODE…]]
import { channelPreset } from '../../modem/channel/presets.js';
import { listModes, REFERENCE_PAYLOAD_BYTES } from '../../modem/frame/budget.js';
import { runTrial } from '../sim/emulated-trials.js';

const LOSS = 0.1;
const LOWEST_DB = -2;
const HIGHEST_DB = 30;
const COLUMNS = [1, 2].flatMap((antennas) =>
  ['static', 'slow', 'fast', 'multipath'].map((channel) => ({ channel, antennas })),
);

/** Bisection, with the same seed at every step and few frames while far from the answer. */
function sensitivity(mode: string, column: (typeof COLUMNS)[number], frames: number): string {
  const channel = { ...channelPreset(column.channel), receiveAntennas: column.antennas };
  const loss = (ebN0Db: number, frames: number): number =>
    runTrial({ mode, channel, ebN0Db, payloadBytes: REFERENCE_PAYLOAD_BYTES, frames, seed: 1 })
      .lost / frames;
  const fails = (ebN0Db: number): boolean => {
    const rough = loss(ebN0Db, 100);
    return (rough === 0 || rough > 3 * LOSS ? rough : loss(ebN0Db, frames)) > LOSS;
  };
  if (fails(HIGHEST_DB)) return 'never';
  let [low, high] = [LOWEST_DB, HIGHEST_DB];
  while (high - low > 0.1) {
    const middle = (low + high) / 2;
    if (fails(middle)) low = middle;
    else high = middle;
  }
  return ((low + high) / 2).toFixed(1);
}

const [frames = '2000', ...asked] = process.argv.slice(2);
const row = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
row(['Mode', ...COLUMNS.map(({ channel, antennas }) => `${channel}, ${antennas} rx`)]);
row(['---', ...COLUMNS.map(() => '---')]);
for (const mode of asked.length > 0 ? asked : listModes().map(({ name }) => name)) {
  row([`\`${mode}\``, ...COLUMNS.map((column) => sensitivity(mode, column, Number(frames)))]);
}
