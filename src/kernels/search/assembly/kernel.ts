// The exports of the search kernel: one function for each search strategy, and the cursors and top k that they share.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { completeFound } from './bound-pass';
export { evaluateList, scaleValues, setQueryList } from './bound-tables';
export { searchBounded } from './bounded';
export { accumulate, findCandidates, keepPromising } from './candidates';
export { findCells, listBytes, mostListBytes } from './cell-list';
export { copyKnownCells, findFieldSlots, findOrAddCell, findPlainSlots } from './cell-numbers';
export { documentsScored, postingsDecoded } from './counts';
export { createCursor, openSegment } from './cursor';
export { searchDaat } from './daat';
export { cachePage, openDocnos, touchDocnos, touched } from './docnos';
export { addCellValues, addModelValues, makeRows, scoreBatch, scoreShortlisted } from './exact-scores';
export { classifyLengths, gatherLengths, openClasses, openLengthColumn } from './lengths';
export { addStoredList, beginList, endList, placeDocuments } from './list-builder';
export { frameLines, writeDocnos, writeLines } from './ranking-lines';
export { distribute, insertionSort, orderByDocno } from './ranking-order';
export { addToShortlist, seedCutoff } from './shortlist';
export { searchTaat } from './taat';
export { closeTop, collectScored, openTop, topDocuments, topScores } from './top-k';
export { searchBlockMaxWand, searchWand } from './wand';
export { createWeights } from './weights';
export { addBounds, keepFound, revisitPostings, scanSums } from './window-sums';
export { searchWindows } from './windows';
