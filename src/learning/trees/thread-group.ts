// Lets a group of threads run the same steps on different rows, and exchange their results through shared memory.

/** The shared memory of a group of `size` threads. */
export interface ThreadGroupMemory {
  size: number;
  /** The most bytes that one thread sends at a time. It is a multiple of 16. */
  messageBytes: number;
  buffer: SharedArrayBuffer;
}

const [ARRIVED, ROUND, FAILED] = [0, 1, 2];
const CONTROL_BYTES = 64;
/** A thread spins this many times before it sleeps, because most waits are shorter than sleeping and waking. */
const SPINS = 20_000;

export function threadGroupMemory(size: number, messageBytes: number): ThreadGroupMemory {
  return {
    size,
    messageBytes,
    buffer: new SharedArrayBuffer(CONTROL_BYTES + (size > 1 ? 2 * size * messageBytes : 0)),
  };
}

export class ThreadGroupAborted extends Error {}

/** One thread's handle on the group. `member` is the thread's number, from 0. */
export class ThreadGroup {
  readonly size: number;
  private readonly control: Int32Array;
  private rounds = 0;

  constructor(
    private readonly memory: ThreadGroupMemory = threadGroupMemory(1, 0),
    readonly member = 0,
  ) {
    this.size = memory.size;
    this.control = new Int32Array(memory.buffer, 0, 3);
  }

  /**
   * Waits for all threads, and returns their messages in order. All messages must have the same length, and are valid
   * until the next exchange.
   */
  exchange(message: Float64Array): Float64Array[] {
    if (this.size === 1) return [message];
    const { buffer, messageBytes } = this.memory;
    // Two sets of buffers alternate, so that no thread overwrites what a slower one is still reading.
    const base = CONTROL_BYTES + (this.rounds % 2) * this.size * messageBytes;
    const buffers = Array.from(
      { length: this.size },
      (_, i) => new Float64Array(buffer, base + i * messageBytes, message.length),
    );
    buffers[this.member].set(message);
    this.barrier();
    return buffers;
  }

  /** The range, as [first, end), that is a thread's share of `count` items. */
  shareOf(count: number, member = this.member): [number, number] {
    return [Math.floor((count * member) / this.size), Math.floor((count * (member + 1)) / this.size)];
  }

  /** Makes every thread that waits at the barrier, now or later, throw ThreadGroupAborted. */
  abort(): void {
    Atomics.store(this.control, FAILED, 1);
    Atomics.notify(this.control, ROUND);
  }

  private barrier(): void {
    const { control } = this;
    const round = this.rounds++;
    if (Atomics.add(control, ARRIVED, 1) === this.size - 1) {
      Atomics.store(control, ARRIVED, 0);
      Atomics.store(control, ROUND, round + 1);
      Atomics.notify(control, ROUND);
    }
    for (let spins = 0; Atomics.load(control, ROUND) === round; spins++) {
      if (spins < SPINS) continue;
      if (Atomics.load(control, FAILED)) throw new ThreadGroupAborted('another training thread failed');
      Atomics.wait(control, ROUND, round, 200);
    }
  }
}
