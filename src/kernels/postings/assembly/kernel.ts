// Exports the shared decoders of posting lists as a module of their own.

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { decodeList, decodePositions } from '../../shared/assembly/lists';
