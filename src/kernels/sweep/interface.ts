// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'sweep';
  exports: {
    allocate: (bytes: number) => number;
    allocateZeros: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    addClassBounds: (list: number, part: number, lengths: number, weights: number, origin: number) => void;
    addRowBounds: (list: number, term: number, lengths: number, weights: number, origin: number) => void;
    createClassBounds: (shortestLengths: number) => void;
    raiseClassBounds: (fixed: number, perToken: number, scale: number) => void;
    useClassBounds: (part: number, lane: number) => void;
    useRowBounds: (list: number, postings: number, lengthRule: number, isMonotone: boolean) => void;
    clearChunk: () => void;
    openChunk: (termCount: number, fields: number) => number;
    countAbove: (estimates: number, low: number, high: number) => number;
    countAhead: (
      estimates: number,
      error: number,
      thresholds: number,
      live: number,
      counts: number,
      depth: number,
      places: number,
    ) => number;
    listReaching: (estimates: number, least: number, places: number) => number;
    searchThresholds: (
      estimates: number,
      places: number,
      listed: number,
      error: number,
      thresholds: number,
      live: number,
      counts: number,
    ) => number;
    dropUnmatched: (summands: number, count: number, target: number) => void;
    estimateLinear: (summands: number, count: number, target: number) => void;
    estimateSaturated: (summands: number, count: number, norms: number, target: number) => void;
    normalise: (norms: number, part: number, fixed: number, perToken: number) => void;
    createLengths: (values: number, bytes: number, count: number) => number;
    shortestInClass: (number: number) => number;
    createList: (postings: number, fields: number) => number;
    findPostings: (
      list: number,
      documents: number,
      count: number,
      base: number,
      target: number,
      stride: number,
    ) => void;
    openList: (list: number, source: number, postings: number) => void;
    createRows: (capacity: number, lengthRule: number) => number;
    identifyRows: (rows: number, present: number, frequencies: number, lengths: number, numbers: number) => number;
    rowsAddress: (rows: number) => number;
    spreadValues: (values: number, count: number, numbers: number, target: number) => number;
    enterSegment: (segmentBase: number, count: number, partLengths: number) => void;
    fillChunk: () => number;
    findLengths: (documents: number, count: number, stride: number) => void;
    gatherFrequencies: (list: number, column: number, target: number) => void;
    openWindows: (listTable: number, count: number, termWeights: number, classCutoffs: number, known: number) => void;
    selectAll: (limit: number) => void;
    selectListed: (list: number) => void;
  };
  imports: {
    bounds: {
      boundRows: (term: number, rows: number, count: number, bounds: number) => void;
    };
  };
}
