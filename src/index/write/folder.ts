// Manages an index's folder during a change: locks it, commits the new files atomically, and removes stale ones.
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { blamePath, errorCode, InputError, type Warn } from '../../base/errors.ts';
import { formatSize } from '../../base/numbers.ts';
import { examples } from '../../base/phrases.ts';
import { MANIFEST, marksIndex, WORK } from '../../formats/corpus/index-names.ts';
import type { SourceFile } from '../../formats/corpus/piece.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import { isHeldOpen, moveIntoPlace } from '../../storage/file-system.ts';
import { type FileRecord, startsWithPage } from '../format/checked-file.ts';
import { flushToDisk } from '../format/checked-writer.ts';
import {
  type Contents,
  filesOfIndex,
  hasManifest,
  type Manifest,
  readManifest,
  type SegmentRecord,
  writeManifest,
} from '../format/manifest.ts';
import { writeSources } from '../format/source-list.ts';
import { keepFinished } from './checkpoints.ts';
import { WriterLock } from './lock.ts';

/** The first number is the file's generation. */
const SEGMENT_FILE = /^\d{1,9}(?:\.sources|\.embeddings|-\d+(?:\.documents|\.text|-\d+\.postings))$/;
/** Files of document vectors, finished or not, are not in the manifest. They are removed with their segment. */
const VECTORS_FILE = /^(\d+-\d+)\.v\d+-[\w-]+\.vectors(?:\.[\w-]+\.part)?$/;
/** After a failure, less finished work than this is removed, because it is quick to do again. */
const LEAST_KEPT_BYTES = 1 << 20;

/** An index's folder, locked for one change. The old index is untouched until `commit`. */
export class IndexFolder {
  readonly path: string;
  /** The folder for tasks' files. Those of finished tasks are kept after a failure, so that indexing can resume. */
  readonly work: string;
  /** Higher than that of any file already there, even if the manifest is damaged. */
  private generation = 1;
  private readonly lock: WriterLock;
  private readonly created: boolean;
  private committed = false;
  private readonly removeExitHook: () => void;

  constructor(
    private readonly name: string,
    private readonly warn: Warn,
  ) {
    this.path = resolve(name);
    this.work = join(this.path, WORK);
    try {
      this.created = mkdirSync(this.path, { recursive: true }) !== undefined;
      this.checkNoForeignFiles();
      this.lock = new WriterLock(this.path, name);
    } catch (error) {
      throw errorCode(error) === 'EEXIST'
        ? new InputError('expected a folder, found a file', { file: name })
        : blamePath(error, name);
    }
    this.removeExitHook = onEarlyExit(() => this.close());
  }

  /** A folder for files that are needed only while this process runs. */
  get scratch(): string {
    return this.lock.path;
  }

  /** Tidies up after a writer that was killed. */
  prepare(): void {
    for (const file of this.segmentFiles()) this.generation = Math.max(this.generation, Number.parseInt(file, 10) + 1);
    mkdirSync(this.work, { recursive: true });
    keepFinished(this.work);
    this.removeStaleFiles();
  }

  /** The folder in which a segment lies before the commit. */
  holding(segment: SegmentRecord): string {
    return SEGMENT_FILE.test(segment.file.name) ? this.path : this.work;
  }

  /** Moves the new segments in from the work folder, and then swaps the manifest. */
  commit(contents: Contents, sources: readonly Iterable<SourceFile>[]): Manifest {
    const moves: [string, string][] = [];
    const segments = contents.segments.map((segment, number) =>
      SEGMENT_FILE.test(segment.file.name) ? segment : renamed(segment, `${this.generation}-${number}`, moves),
    );
    const list = writeSources(sources, { folder: this.work, name: `${this.generation}.sources`, durable: true });
    if (list.moreSources) moves.push([list.moreSources.file.name, list.moreSources.file.name]);
    const embeddings = contents.embeddings && structuredClone(contents.embeddings);
    if (embeddings) {
      const name = `${this.generation}.embeddings`;
      moves.push([embeddings.file.name, name]);
      embeddings.file.name = name;
    }
    const manifest = { generation: this.generation, contents: { ...contents, segments, embeddings }, ...list };
    const replaced = this.usedFiles() ?? [];
    writeManifest(join(this.lock.gate, MANIFEST), manifest);
    for (const [from, to] of moves) moveIntoPlace(join(this.work, from), join(this.lock.gate, to));
    for (const [, to] of moves) moveIntoPlace(join(this.lock.gate, to), join(this.path, to));
    flushToDisk(this.path);
    moveIntoPlace(join(this.lock.gate, MANIFEST), join(this.path, MANIFEST));
    this.committed = true;
    flushToDisk(this.path);
    const kept = new Set(filesOfIndex(manifest).map((file) => file.name));
    for (const file of replaced.filter((each) => !kept.has(each))) {
      try {
        rmSync(join(this.path, file), { force: true });
      } catch (error) {
        // The change is made. `close` tries again, and warns if the file is still held.
        if (!isHeldOpen(error)) throw error;
      }
    }
    return manifest;
  }

  /** A writer that has lost its lock fails on a missing file. This replaces that error with the real cause. */
  explain(error: unknown): unknown {
    if (this.lock.held) return error;
    const cause = 'this writer lost its lock, to another writer or by removal, and has changed nothing. Index again.';
    return this.committed ? error : new InputError(cause, { file: this.name });
  }

  /** Releases the folder. It never throws, since that would hide the error that ended the job. */
  close(): void {
    this.removeExitHook();
    for (const step of [() => this.cleanWorkFolder(), () => this.removeStaleFiles(), () => this.lock.release()]) {
      try {
        step();
      } catch (error) {
        this.warn(`${this.name}: could not tidy up (${errorCode(error) ?? error}). The next change to it will.`);
      }
    }
    try {
      if (this.created) rmdirSync(this.path);
    } catch {
      // It holds an index, finished work or another writer's lock.
    }
  }

  private cleanWorkFolder(): void {
    if (!this.lock.held || !existsSync(this.work)) return;
    const bytes = this.committed ? 0 : keepFinished(this.work);
    if (bytes < LEAST_KEPT_BYTES) rmSync(this.work, { recursive: true, force: true, maxRetries: 3 });
    else this.warn(`kept ${formatSize(bytes)} of finished work in ${join(this.name, WORK)}. Index again to resume.`);
  }

  /** Removes segment files that the manifest does not name. Their content is checked, to spare the user's files. */
  private removeStaleFiles(): void {
    const [files, used] = [readdirSync(this.path), this.usedFiles()];
    if (!used || !this.lock.held) return;
    const wanted = new Set(used);
    for (const file of files) {
      const path = join(this.path, file);
      const segment = VECTORS_FILE.exec(file)?.[1];
      const stale = segment
        ? !wanted.has(`${segment}.documents`)
        : SEGMENT_FILE.test(file) && !wanted.has(file) && startsWithPage(path);
      if (stale) rmSync(path, { force: true });
    }
  }

  /** The files that the manifest names, or undefined if it is damaged or of a newer format. */
  private usedFiles(): string[] | undefined {
    if (!hasManifest(this.path)) return [];
    try {
      const names = filesOfIndex(readManifest(this.path)).map((file) => file.name);
      return names.filter((name) => SEGMENT_FILE.test(name));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private segmentFiles(): string[] {
    return readdirSync(this.path).filter((file) => SEGMENT_FILE.test(file));
  }

  private checkNoForeignFiles(): void {
    const files = readdirSync(this.path).filter((file) => !file.startsWith('.') && file !== 'lost+found');
    if (files.includes(MANIFEST)) return;
    const begun = files.some(marksIndex);
    const foreign = files.filter((file) => !marksIndex(file) && !(begun && SEGMENT_FILE.test(file)));
    if (foreign.length === 0) return;
    const cause = `this folder is not a whippet index, and holds ${examples(foreign, 3)}. Choose a new or empty folder.`;
    throw new InputError(cause, { file: this.name });
  }
}

/** Returns the segment with its files' final names, and adds each rename to `moves`. */
function renamed(segment: SegmentRecord, stem: string, moves: [string, string][]): SegmentRecord {
  const as = (file: FileRecord, ending: string): FileRecord => {
    moves.push([file.name, stem + ending]);
    return { ...file, name: stem + ending };
  };
  return {
    ...segment,
    file: as(segment.file, '.documents'),
    text: segment.text && as(segment.text, '.text'),
    shards: segment.shards.map((shard, i) => ({ ...shard, file: as(shard.file, `-${i}.postings`) })),
  };
}
