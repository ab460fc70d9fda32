import type { DetectorKind } from './detector.js';
import { DIFFERENTIAL } from './differential.js';

export const DETECTORS: readonly DetectorKind[] = [DIFFERENTIAL];
