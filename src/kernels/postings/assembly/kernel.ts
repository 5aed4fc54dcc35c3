export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { decodeList, decodePositions } from '../../shared/assembly/lists';
