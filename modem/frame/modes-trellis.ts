import type { Mode } from './modes.js';

export const TRELLIS_MODES: readonly Mode[] = [];
