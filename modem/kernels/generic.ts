// The plain TypeScript kernels. Each has a twin of the same name in native/.
export { convolutionalEncode, gatherLabels, scatterSoft, viterbi } from './coding.js';
export { unpack, pack, splitChannel, mergeChannel, mergePair, removeSpikes } from './convert.js';
export {
  sumSamples,
  repeatMetric,
  firstAbove,
  segmentCorrelations,
  addCrossPower,
} from './correlate.js';
export {
  differentialEncode,
  differentialProducts,
  softDemap,
  decisionSums,
} from './differential.js';
export {
  addNoise,
  sumSinusoids,
  joinKnots,
  multiplyAdd,
  blend,
  affine,
  compress,
  quantise,
} from './emulate.js';
export { filter, upsampleFilter, takeSymbols, resample } from './filter.js';
export { ofdmAnalyse, ofdmSynthesise, limit } from './ofdm.js';
export { rotate, rotateBySteps } from './rotate.js';
export { gather, groupExtrinsic, outerExtrinsic } from './iterate.js';
export * from './generic-residue.js';
export * from './generic-trellis.js';
export * from './generic-turbo.js';
