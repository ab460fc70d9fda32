import type { Mode } from './modes.js';

export const TURBO_MODES: readonly Mode[] = [];
