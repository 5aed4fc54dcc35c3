// The task that makes one pass of pruning over a range of terms.
import { defineTask, type TaskKind } from '../../jobs/task.ts';
import type { FileTarget } from '../format/checked-writer.ts';
import type { IndexLayout, Pruning, ShardRecord, StoredSegment, TermRange } from '../format/manifest.ts';
import { type CollectionStatistics, statisticsOf } from '../format/statistics.ts';
import type { TermStatistics } from '../read/lexicon.ts';
import { openSegments, type Segment } from '../read/segment.ts';
import { mergedTerms, type SegmentTerms, summedStatistics } from '../read/vocabulary.ts';
import { Checkpoint } from '../write/checkpoints.ts';
import { IndexingKernel } from '../write/indexing-kernel.ts';
import { type Bin, Histogram, type ScoreRange } from './histogram.ts';
import { ListLoader, type LoadedList } from './list-loader.ts';
import { type Contribution, keepChampions, keepUpToCut, markTiers, type PruningCutoff } from './selection.ts';
import { keepsTerm } from './settings.ts';

/** Gives a model's score for each posting of a term. It is passed in, because this folder cannot import models. */
export type PruningScorer = (
  model: string,
  collection: CollectionStatistics,
) => (text: string, term: TermStatistics) => Contribution;

/**
 * What a pass does. `count` makes a histogram of the scores in a range. `find` finds the posting at position `place`
 * among those with a given score. `write` writes the pruned shard for a range of documents.
 */
export type PruneStep =
  | { kind: 'count'; scores?: ScoreRange }
  | { kind: 'find'; score: number; place: number }
  | { kind: 'write'; first: number; end: number; cut?: PruningCutoff };

export interface PruneInput {
  /** The segments of the full collection. */
  whole: StoredSegment[];
  layout: IndexLayout;
  pruning: Pruning;
  terms: TermRange;
  step: PruneStep;
  /** The folder for the shard and the task's checkpoint. */
  folder: string;
}

export interface PruneOutput {
  bins?: Bin[];
  cut?: PruningCutoff;
  shard?: ShardRecord;
}

export type PruneTask = TaskKind<PruneInput, PruneOutput>;

/** Defines the task. Only pruning with `keep` needs a scorer. */
export function definePruneTask(name: string, scorer?: PruningScorer): PruneTask {
  return defineTask({
    name,
    run(input) {
      const pass = new PruningPass(input, scorer);
      try {
        return pass.run();
      } finally {
        for (const segment of pass.segments) segment.close();
      }
    },
  });
}

export const pruneTask = definePruneTask('prune');

interface TermList {
  /** Bytes, as Latin-1. */
  term: string;
  statistics: TermStatistics;
  list: LoadedList;
  contribution?: Contribution;
}

class PruningPass {
  readonly segments: Segment[];
  private readonly kernel = IndexingKernel.idle;
  private readonly weigh: ReturnType<PruningScorer> | undefined;

  constructor(
    private readonly input: PruneInput,
    scorer: PruningScorer | undefined,
  ) {
    const { whole, layout, pruning } = input;
    this.segments = openSegments(whole, layout);
    const collection = statisticsOf({ fields: layout.fields, segments: whole.map(({ segment }) => segment) });
    this.weigh = pruning.keepModel === undefined ? undefined : scorer?.(pruning.keepModel, collection);
    this.kernel.claim(undefined);
  }

  run(): PruneOutput {
    const { step, folder } = this.input;
    if (step.kind === 'count') {
      const histogram = new Histogram(step.scores);
      this.forEachScore((score) => histogram.add(score));
      return { bins: histogram.bins };
    }
    if (step.kind === 'find') {
      let [cut, place]: [PruningCutoff | undefined, number] = [undefined, 0];
      this.forEachScore((score, term, document) => {
        if (score === step.score && ++place === step.place) cut = { score, term, document };
      });
      return { cut };
    }
    // The checkpoint's key leaves out the model's code, but includes the cut-off that the model gave.
    const attempt = new Checkpoint<PruneOutput>(folder, this.input);
    const finished = attempt.resume();
    if (finished) return finished;
    const shard = this.write(step, { folder, name: `${attempt.name}.pruned`, durable: true });
    return attempt.record({ shard }, [shard.file]);
  }

  private write({ first, end, cut }: Extract<PruneStep, { kind: 'write' }>, target: FileTarget): ShardRecord {
    const { kernel } = this;
    const { layout, pruning, terms } = this.input;
    const { tiers = [] } = pruning;
    const own = this.segments.filter(({ base, documents }) => base < end && base + documents.count > first);
    const lengths = kernel.exports.allocate(4 * (end - first));
    for (const { base, documents } of own) {
      const part = documents.lengths().subarray(Math.max(0, first - base), end - base);
      kernel.uint32s(lengths, end - first).set(part, Math.max(0, base - first));
    }
    const [text, statisticsAddress] = [
      kernel.exports.allocate(256),
      kernel.exports.allocate(8 * (2 + layout.fields.length)),
    ];
    const shard = kernel.writeShard(target, layout, lengths, () => {
      for (const { term, statistics, list, contribution } of this.lists(own, layout.positions)) {
        if (cut && contribution) keepUpToCut(list, term, contribution, cut);
        markTiers(list, tiers, first, end);
        const { documents, frequency, fieldFrequencies } = statistics;
        kernel.bytes.write(term, text, 'latin1');
        kernel
          .float64s(statisticsAddress, 2 + fieldFrequencies.length)
          .set([documents, frequency, ...fieldFrequencies]);
        const { marks, positions } = list;
        const columns = list.documents.byteOffset;
        const place = [columns, marks.length, positions, marks.byteOffset] as const;
        kernel.exports.addPrunedList(text, term.length, ...place, tiers.length + 1, first, statisticsAddress);
      }
    });
    return { from: terms.from, ...shard };
  }

  private forEachScore(visit: (score: number, term: string, document: number) => void): void {
    for (const { term, list, contribution } of this.lists(this.segments, false)) {
      const { documents, frequencies, lengths, marks } = list;
      for (let i = 0; contribution && i < marks.length; i++)
        if (marks[i] > 0) visit(contribution(frequencies[i], lengths[i]), term, documents[i]);
    }
  }

  /** Yields each list that has postings in the `wanted` segments, after the limits on df and champions are applied. */
  private *lists(wanted: readonly Segment[], withPositions: boolean): Generator<TermList> {
    const { pruning, terms } = this.input;
    const { champions = Number.POSITIVE_INFINITY } = pruning;
    const { heapTop, release } = this.kernel.exports;
    const loader = new ListLoader(this.kernel, withPositions);
    const isWanted = ({ segment }: SegmentTerms) => wanted.includes(segment);
    const mark = heapTop();
    for (const termCursors of mergedTerms(this.segments, terms)) {
      const statistics = summedStatistics(termCursors);
      if (!keepsTerm(pruning, statistics.documents) || !termCursors.some(isWanted)) continue;
      const { cursor } = termCursors[0];
      const list = loader.load(statistics.documents > champions ? termCursors : termCursors.filter(isWanted));
      keepChampions(list, champions);
      const term = cursor.text.toString('latin1', 0, cursor.length);
      yield { term, statistics, list, contribution: this.weigh?.(cursor.term, statistics) };
      release(mark);
    }
  }
}
