export { gatherBeliefs, regroupBeliefs } from './beliefs.js';
export {
  quaternionLags,
  quaternionFactors,
  quaternionExpanded,
  quaternionSurvivors,
} from './quaternion.js';
export { turboConstituent, turboJoin } from './turbo.js';
