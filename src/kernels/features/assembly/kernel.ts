// The inner loops of computing features for a topic's candidates.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { intersect, openCandidates } from './intersect';
export { addValues, groupPairs } from './rows';
export { sortCandidates } from './sort';
