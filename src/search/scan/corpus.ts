// Runs the passes of a scan over the pieces of a corpus, and checks that the corpus does not change between passes.
import { join } from 'node:path';
import type { AnalyserSettings } from '../../analysis/analyser.ts';
import { makeTokeniser } from '../../analysis/tokenisers.ts';
import { InputError, type Place, type Warn } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { isCiff } from '../../formats/ciff/detect.ts';
import type { CorpusPiece, PieceReport, ReadOptions } from '../../formats/corpus/piece.ts';
import { type CorpusPlan, planCorpus } from '../../formats/corpus/plan.ts';
import { locateDocument } from '../../formats/corpus/read.ts';
import { SourceJoiner, unpackSources } from '../../formats/corpus/sources.ts';
import { summariseCorpus } from '../../formats/corpus/summary.ts';
import type { MemoryPlan } from '../../index/write/memory.ts';
import type { Runner, TaskKind } from '../../jobs/task.ts';
import type { PieceInput } from './counter.ts';
import { type Identity, IdentityBuilder, isSameCorpus } from './identity.ts';

export interface CorpusSettings {
  reading: ReadOptions;
  analyser: AnalyserSettings;
  memory: MemoryPlan;
  /** A folder that every worker sees, and that lasts for the scan. */
  scratch: string;
  /** How much text a task reads. By default that follows from the corpus and the number of jobs. */
  pieceBytes?: number;
}

export interface Pass<Extra> {
  label: string;
  terms: string[];
  /** The documents to leave out, as rising positions in the corpus. */
  omitted: readonly number[];
  /** Returns the rest of a task's input. It is called as each task starts, so it can use earlier results. */
  extra(): Extra;
}

const PIECES_PER_JOB = 6;
const LEAST_PIECE_BYTES = 4 << 20;
const MOST_PIECE_BYTES = 128 << 20;
const BYTES_PER_SECOND = 60e6;

/** A corpus that is cut into pieces once, and read any number of times. */
export class ScannedCorpus {
  /** Known after the first pass. */
  identity: Identity | undefined;
  private readonly pieces: CorpusPiece[] = [];
  /** How many documents each piece has. */
  private sizes: number[] = [];

  static async open(
    paths: readonly string[],
    settings: CorpusSettings,
    runner: Runner,
    warn: Warn,
  ): Promise<ScannedCorpus> {
    const { reading, memory, scratch } = settings;
    if (await isCiff(paths, reading.format))
      throw new InputError('CIFF holds an index, and scan reads documents. Use whippet index, then retrieve.');
    const pieceBytes = (bytes: number) =>
      settings.pieceBytes ??
      Math.min(MOST_PIECE_BYTES, Math.max(LEAST_PIECE_BYTES, bytes / PIECES_PER_JOB / memory.concurrency));
    const plan = await planCorpus(paths, reading, { pieceBytes, spool: join(scratch, 'spool'), warn });
    return new ScannedCorpus(plan, settings, runner, warn);
  }

  private constructor(
    private readonly plan: CorpusPlan,
    readonly settings: CorpusSettings,
    readonly runner: Runner,
    private readonly warn: Warn,
  ) {}

  /**
   * Runs a task on each piece, and yields the outputs in order. The first pass cannot omit documents, since it numbers
   * them.
   */
  async *pass<Extra, Output extends { report: PieceReport; dropped: number }>(
    kind: TaskKind<PieceInput & Extra, Output>,
    pass: Pass<Extra>,
  ): AsyncGenerator<Output> {
    const { reading, memory } = this.settings;
    const { bytes, count } = this.plan;
    const job = { label: pass.label, count, seconds: bytes / BYTES_PER_SECOND, concurrency: memory.concurrency };
    const reports: Omit<PieceReport, 'sources'>[] = [];
    const files = new IdentityBuilder();
    const joiner = new SourceJoiner((block) => files.add(unpackSources(block)));
    let dropped = 0;
    for await (const output of this.runner.map(kind, { ...job, inputs: this.inputs(pass) })) {
      reports.push(joiner.add(output.report));
      dropped += output.dropped;
      yield output;
    }
    const warn = this.identity ? () => {} : this.warn;
    joiner.flush();
    summariseCorpus(reports, reading, warn);
    const { dropRule } = makeTokeniser(this.settings.analyser.tokeniser);
    if (dropped > 0) warn(`dropped ${counted(dropped, 'token')} ${dropRule}.`);
    const identity = files.finish();
    if (this.identity && !isSameCorpus(this.identity, identity))
      throw new InputError('the corpus changed between two passes of the scan. Scan it again.');
    this.identity = identity;
    this.sizes = reports.map((report) => report.documents);
  }

  locate(document: number): Promise<Place> {
    let [piece, ordinal] = [0, document];
    while (ordinal >= this.sizes[piece]) ordinal -= this.sizes[piece++];
    return locateDocument(this.pieces[piece], this.settings.reading, ordinal);
  }

  private async *inputs<Extra>({ terms, omitted, extra }: Pass<Extra>): AsyncGenerator<PieceInput & Extra> {
    const { reading, analyser, memory } = this.settings;
    let [number, base, next] = [0, 0, 0];
    for await (const piece of this.identity ? this.pieces : this.plan.pieces) {
      this.pieces[number] = piece;
      const size = this.sizes[number++] ?? 0;
      const own: number[] = [];
      while (omitted[next] < base + size) own.push(omitted[next++] - base);
      base += size;
      yield { piece, reading, analyser, terms, omitted: own, budget: memory.budget / 2, ...extra() };
    }
  }
}
