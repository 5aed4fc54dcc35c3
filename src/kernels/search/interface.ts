// Generated from assembly/kernel.ts by scripts/kernel-types.mjs. Do not edit.
export interface KernelInterface {
  name: 'search';
  exports: {
    allocate: (bytes: number) => number;
    heapTop: () => number;
    release: (address: number) => void;
    accumulate: (postings: number, start: number, weights: number, needed: bigint) => number;
    findCandidates: (postings: number, start: number) => number;
    keepPromising: (needed: bigint) => void;
    documentsScored: () => number;
    postingsDecoded: () => number;
    createCursor: (weights: number, list: number, size: number, bounded: boolean) => number;
    openSegment: (lengthColumn: number, lengthBytes: number, fieldCount: number) => void;
    searchDaat: (cursors: number, terms: number, base: number, _documents: number, lengthPart: number) => void;
    cachePage: (page: number, bytes: number) => number;
    openDocnos: (segmentTable: number, totalPages: number, cacheBytes: number) => void;
    touched: WebAssembly.Global;
    frameLines: (start: number, startBytes: number, end: number, endBytes: number) => void;
    writeDocnos: (documents: number, count: number, target: number) => number;
    writeLines: (documents: number, scores: number, count: number, firstRank: number, target: number) => number;
    searchTaat: (cursors: number, terms: number, base: number, documents: number, lengthPart: number) => void;
    closeTop: () => number;
    collectScored: (fromDocuments: number, fromScores: number, size: number) => void;
    openTop: (k: number) => void;
    topDocuments: () => number;
    topScores: () => number;
    searchBlockMaxWand: (cursors: number, terms: number, base: number, _documents: number, lengthPart: number) => void;
    searchWand: (cursors: number, terms: number, base: number, _documents: number, lengthPart: number) => void;
    createWeights: (term: number, uses: number) => number;
    searchWindows: (cursors: number, terms: number, base: number, documents: number, lengthPart: number) => void;
  };
  imports: {
    weights: {
      weigh: (term: number, frequency: number, length: number) => number;
    };
    docnos: {
      loadPage: (page: number) => void;
    };
  };
}
