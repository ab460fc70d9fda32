export { matchedFilter } from './matched-filter.js';
export { trellisDecode, survivorDecode } from './trellis.js';
