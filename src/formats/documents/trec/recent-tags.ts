// A small cache that lets the TREC reader recognise most tags without hashing their names.
import type { Label } from '../labels.ts';

const SLOTS = 256;
/** A name and its `>` must fit in two 32-bit words. */
const WIDTH = 8;

/** Caches short tags that have no attributes by their exact bytes. A look-up is two 32-bit comparisons. */
export class RecentTags {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private last = -1;
  /** For each slot: the first word, its mask, the second word and its mask. */
  private readonly words = new Int32Array(4 * SLOTS);
  private readonly labels: (Label | undefined)[] = new Array(SLOTS).fill(undefined);

  begin(block: Buffer): void {
    this.view = new DataView(block.buffer, block.byteOffset, block.length);
    this.last = block.length - WIDTH;
  }

  /** The label whose name and `>` are at `start`, if it is remembered. */
  find(start: number): Label | undefined {
    if (start > this.last) return undefined;
    const { view, words } = this;
    const low = view.getInt32(start, true);
    const slot = slotOf(low);
    const at = 4 * slot;
    const same =
      (low & words[at + 1]) === words[at] && (view.getInt32(start + 4, true) & words[at + 3]) === words[at + 2];
    return same ? this.labels[slot] : undefined;
  }

  /** Caches `label`, whose name and `>` are at `start`. */
  remember(label: Label, start: number): void {
    const length = label.length + 1;
    if (start > this.last || length === 1 || length > WIDTH) return;
    const slot = slotOf(this.view.getInt32(start, true));
    for (let word = 0; word < 2; word++) {
      const bytes = Math.max(0, length - 4 * word);
      const mask = bytes >= 4 ? -1 : (1 << (8 * bytes)) - 1;
      this.words[4 * slot + 2 * word] = this.view.getInt32(start + 4 * word, true) & mask;
      this.words[4 * slot + 2 * word + 1] = mask;
    }
    this.labels[slot] = label;
  }
}

function slotOf(word: number): number {
  return Math.imul(word, 0x9e3779b1) >>> 24;
}
