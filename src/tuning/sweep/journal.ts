// Saves the finished blocks of a sweep's matrix in the cache, where later sweeps with the same index and measure find
// them.
import type { Cache } from '../../jobs/store/cache.ts';
import type { MatrixBlock } from './matrix.ts';

const KIND = 'sweeps';
/** A cache file is rewritten as it grows until it has this many cells, so an optimiser's many rounds need few files. */
const PART_CELLS = 20_000;
const SAVE_MILLISECONDS = 500;

export class Journal {
  private part: string;
  private blocks: MatrixBlock[] = [];
  private unsaved = false;
  private savedAt = performance.now();

  constructor(
    private readonly cache: Cache,
    private readonly key: string,
  ) {
    this.part = cache.newPart(key);
  }

  *read(): Generator<MatrixBlock> {
    for (const blocks of this.cache.parts<MatrixBlock[]>(KIND, this.key)) yield* blocks;
  }

  add(block: MatrixBlock): void {
    this.blocks.push(block);
    this.unsaved = true;
    if (performance.now() - this.savedAt > SAVE_MILLISECONDS) this.save();
  }

  save(): void {
    if (!this.unsaved) return;
    this.cache.put(KIND, this.part, this.blocks);
    this.unsaved = false;
    this.savedAt = performance.now();
    if (this.blocks.reduce((cells, { values }) => cells + values.length, 0) < PART_CELLS) return;
    this.part = this.cache.newPart(this.key);
    this.blocks = [];
  }
}
