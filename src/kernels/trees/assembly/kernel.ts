export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { lambdas, residuals, roundedPairs, sumCeilings } from './gradients';
export { accumulateNarrow, accumulateWide, addCells, bestSplit, fillCommon, subtractCells } from './histograms';
export { addToScores, binRows, countSlots, listSlots, partition } from './rows';
