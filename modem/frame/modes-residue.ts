import type { Mode } from './modes.js';

export const RESIDUE_MODES: readonly Mode[] = [];
