// Finds the postings that belong to a topic's candidates, and groups those with the same frequency and length.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { groupPairs } from './group';
export { intersect, openCandidates } from './intersect';
