// The inner loops of gradient-boosted tree training: binning, gradients, histograms and the search for splits.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { lambdas, residuals, roundedPairs, sumCeilings } from './gradients';
export { accumulateNarrow, accumulateWide, addCells, bestSplit, fillCommon, subtractCells } from './histograms';
export { addToScores, binRows, countSlots, listSlots, partition } from './rows';
