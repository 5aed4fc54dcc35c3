// The exports of the search kernel: one function for each search strategy, and the cursors and top k that they share.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { accumulate, findCandidates, keepPromising } from './candidates';
export { documentsScored, postingsDecoded } from './counts';
export { createCursor, openSegment } from './cursor';
export { searchDaat } from './daat';
export { cachePage, openDocnos, touched } from './docnos';
export { frameLines, writeDocnos, writeLines } from './ranking-lines';
export { searchTaat } from './taat';
export { closeTop, collectScored, openTop, topDocuments, topScores } from './top-k';
export { searchBlockMaxWand, searchWand } from './wand';
export { createWeights } from './weights';
export { searchWindows } from './windows';
