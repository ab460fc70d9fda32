export { feedbackDetect } from './feedback.js';
export { chaseDecode, extendResidues } from './residue.js';
