/** Threads that run the same steps on different rows, and meet to exchange what they found. */
export interface ThreadGroupMemory {
  size: number;
  /** The most that one member sends at a time, a multiple of 16. */
  messageBytes: number;
  buffer: SharedArrayBuffer;
}

const [ARRIVED, MEETING, FAILED] = [0, 1, 2];
const CONTROL_BYTES = 64;
/** Most waits are shorter than going to sleep and waking. */
const SPINS = 20_000;

export function threadGroupMemory(size: number, messageBytes: number): ThreadGroupMemory {
  return {
    size,
    messageBytes,
    buffer: new SharedArrayBuffer(CONTROL_BYTES + (size > 1 ? 2 * size * messageBytes : 0)),
  };
}

export class ThreadGroupAborted extends Error {}

export class ThreadGroup {
  readonly size: number;
  private readonly control: Int32Array;
  private meetings = 0;

  constructor(
    private readonly memory: ThreadGroupMemory = threadGroupMemory(1, 0),
    readonly member = 0,
  ) {
    this.size = memory.size;
    this.control = new Int32Array(memory.buffer, 0, 3);
  }

  /** Every member's message, in order, valid until the next exchange. All must have the same length. */
  exchange(message: Float64Array): Float64Array[] {
    if (this.size === 1) return [message];
    const { buffer, messageBytes } = this.memory;
    // Two sets of boxes take turns, so that no member overwrites what a slower one is still reading.
    const base = CONTROL_BYTES + (this.meetings % 2) * this.size * messageBytes;
    const boxes = Array.from(
      { length: this.size },
      (_, i) => new Float64Array(buffer, base + i * messageBytes, message.length),
    );
    boxes[this.member].set(message);
    this.barrier();
    return boxes;
  }

  /** This member's part of `count` things, as a first and an end. */
  shareOf(count: number, member = this.member): [number, number] {
    return [Math.floor((count * member) / this.size), Math.floor((count * (member + 1)) / this.size)];
  }

  /** Makes every member that waits, or comes to wait, throw a TeamFailure. */
  abort(): void {
    Atomics.store(this.control, FAILED, 1);
    Atomics.notify(this.control, MEETING);
  }

  private barrier(): void {
    const { control } = this;
    const meeting = this.meetings++;
    if (Atomics.add(control, ARRIVED, 1) === this.size - 1) {
      Atomics.store(control, ARRIVED, 0);
      Atomics.store(control, MEETING, meeting + 1);
      Atomics.notify(control, MEETING);
    }
    for (let spins = 0; Atomics.load(control, MEETING) === meeting; spins++) {
      if (spins < SPINS) continue;
      if (Atomics.load(control, FAILED)) throw new ThreadGroupAborted('another training thread failed');
      Atomics.wait(control, MEETING, meeting, 200);
    }
  }
}
