// The allocator of every kernel. Memory is allocated and freed in stack order. Kernels use no managed objects, so there
// is no garbage collector.

declare function outOfMemory(): void;

/** Every allocation may be read or written this far past its end, so that SIMD loops need no scalar tail. */
const SLACK: u64 = 64;
/** Addresses stay below 2 GB, where JavaScript reads them as positive. */
const LIMIT: u64 = 0x7fff0000;

let top: usize = (__heap_base + 15) & ~15;

/** Reserves bytes at a multiple of 16, without clearing them. The memory may grow, which empties every view of it. */
export function allocate(bytes: f64): usize {
  const end = (<u64>top + <u64>bytes + SLACK + 15) & ~15;
  if (end > LIMIT) outOfMemory();
  const missing = <i32>((end + 0xffff) >> 16) - memory.size();
  // Growing is slow and untouched pages cost nothing, so grow in large steps where there is room.
  if (missing > 0 && memory.grow(max(missing, memory.size())) < 0 && memory.grow(missing) < 0) outOfMemory();
  const address = top;
  top = <usize>end;
  return address;
}

export function allocateZeros(bytes: f64): usize {
  const address = allocate(bytes);
  memory.fill(address, 0, <usize>bytes);
  return address;
}

/** The address that `allocate` will return next, to be passed to `release` later. */
export function heapTop(): usize {
  return top;
}

/** Frees everything that was allocated from this address up. */
export function release(address: usize): void {
  top = address;
}
