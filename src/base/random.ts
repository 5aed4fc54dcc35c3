// The seeded random number generator.

export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 32 - 1;

/** Doty-Humphrey's sfc32. A seed gives the same numbers on every machine, and published folds depend on them. */
export class Random {
  private readonly state: Int32Array;

  /** Each `stream` of one seed is an independent sequence. Both arguments are whole numbers below 2^32. */
  constructor(seed: number, stream = 0) {
    this.state = Int32Array.of(stream, seed, 0x9e3779b9, 1);
    for (let i = 0; i < 16; i++) this.bits();
  }

  /** A copy of the generator's four words, from which a kernel can continue the sequence. */
  snapshot(): Int32Array {
    return this.state.slice();
  }

  /** 32 random bits, unsigned. */
  bits(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return result >>> 0;
  }

  /** At least 0 and less than 1. */
  next(): number {
    return this.bits() / 2 ** 32;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  shuffled<T>(items: Iterable<T>): T[] {
    const order = [...items];
    for (let i = order.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order;
  }
}
