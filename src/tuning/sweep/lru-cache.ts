import type { QueryWarn } from '../../search/query/query.ts';

/** What an entry costs beside its key and its value. */
const ENTRY_BYTES = 500;

/** Steps that settings share, kept within a bound on memory. The least recently used go first. */
export class LruCache {
  private readonly entries = new Map<string, { value: unknown; bytes: number; notices: string[] }>();
  private bytes = 0;

  constructor(private readonly mostBytes: number) {}

  /** The step's result. Every taker hears what was noticed when it was made. */
  getOrCompute<Value>(
    key: string,
    notice: QueryWarn,
    make: (notice: QueryWarn) => { value: Value; bytes: number },
  ): Value {
    let entry = this.entries.get(key);
    if (entry) this.entries.delete(key);
    else {
      const notices: string[] = [];
      const { value, bytes } = make((message) => notices.push(message));
      entry = { value, bytes: bytes + 2 * key.length + ENTRY_BYTES, notices };
      this.bytes += entry.bytes;
      if (this.bytes > this.mostBytes) this.makeRoom();
    }
    this.entries.set(key, entry);
    for (const message of entry.notices) notice(message);
    return entry.value as Value;
  }

  private makeRoom(): void {
    for (const [key, { bytes }] of this.entries) {
      if (this.bytes <= 0.9 * this.mostBytes) return;
      this.entries.delete(key);
      this.bytes -= bytes;
    }
  }
}
