// The task that writes one file of a merged segment: its documents, its text or one of its shards.
import { defineTask } from '../../jobs/task.ts';
import type { FileRecord } from '../format/checked-file.ts';
import type { FileTarget } from '../format/checked-writer.ts';
import type { IndexLayout, SegmentRecord, ShardRecord, StoredSegment, TermRange } from '../format/manifest.ts';
import { LEXICON, POSITIONS, POSTINGS } from '../format/sections.ts';
import type { TextBlock } from '../format/text-file.ts';
import { Segment } from '../read/segment.ts';
import type { Shard } from '../read/shard.ts';
import { Checkpoint } from './checkpoints.ts';
import { DocumentsWriter } from './documents-writer.ts';
import { IndexingKernel } from './indexing-kernel.ts';
import { writeTextFile } from './text-writer.ts';

/** A segment to be merged, possibly without some of its documents. */
export interface MergeSource extends StoredSegment {
  /** Takes only the documents from `first` up to `end`. All dropped documents lie in that range. */
  slice?: { first: number; end: number };
  /** Documents to leave out, counted within the segment. */
  dropped: number[];
}

export interface MergeInput {
  sources: MergeSource[];
  layout: IndexLayout;
  /** The folder for the file and the task's checkpoint. */
  folder: string;
  /** Which of the segment's files to write. A range of terms stands for a shard. */
  part: 'documents' | 'text' | TermRange;
}

export type MergeOutput = ShardRecord | Omit<SegmentRecord, 'shards'> | { file: FileRecord };

export const mergeTask = defineTask<MergeInput, MergeOutput>({
  name: 'merge',
  run(input) {
    const { sources, layout, folder, part } = input;
    const attempt = new Checkpoint<MergeOutput>(folder, [sources, layout, part]);
    const finished = attempt.resume();
    if (finished) return finished;
    const target = { folder, name: `${attempt.name}.merged`, durable: true };
    const output = mergePart(input, target);
    return attempt.record(output, [output.file]);
  },
});

export function keptDocuments(sources: readonly MergeSource[]): number {
  return sources.reduce((sum, source) => sum + sliceOf(source).end - sliceOf(source).first - source.dropped.length, 0);
}

function sliceOf({ segment, slice }: MergeSource): { first: number; end: number } {
  return slice ?? { first: 0, end: segment.documents };
}

function mergePart(input: MergeInput, target: FileTarget): MergeOutput {
  if (input.part === 'documents') return mergeDocuments(input, target);
  if (input.part === 'text') return { file: writeTextFile(target, textBlocks(input)) };
  return mergeShard(input, input.part, target);
}

function* textBlocks({ sources, layout }: MergeInput): Generator<TextBlock> {
  for (const source of sources) {
    const segment = new Segment(source.folder, source.segment, layout, 0);
    try {
      yield* segment.text?.blocks(source.dropped, sliceOf(source)) ?? [];
    } finally {
      segment.close();
    }
  }
}

function mergeDocuments({ sources, layout }: MergeInput, target: FileTarget): MergeOutput {
  const writer = new DocumentsWriter(layout.fields.length, keptDocuments(sources));
  const lengths = new Uint32Array(1 + layout.fields.length);
  forEachSource(sources, layout, ({ documents }, numbers) => {
    const columns = Array.from(lengths, (_, column) => documents.readLengths(column - 1));
    documents.scanDocnos((docno, length, document) => {
      if (numbers && numbers[document] < 0) return;
      for (let column = 0; column < lengths.length; column++) lengths[column] = columns[column][document];
      writer.add(docno, 0, length, lengths);
    });
  });
  return writer.write(target);
}

function mergeShard({ sources, layout }: MergeInput, range: TermRange, target: FileTarget): ShardRecord {
  const kernel = IndexingKernel.idle;
  const { exports } = kernel;
  const [from, to] = [Buffer.from(range.from, 'latin1'), Buffer.from(range.to, 'latin1')];
  const total = keptDocuments(sources);
  kernel.claim(undefined);
  const [fromAddress, toAddress, lengths] = [kernel.put(from), kernel.put(to), exports.allocate(4 * total)];
  exports.openMerge(sources.reduce((sum, { segment }) => sum + segment.shards.length, 0));
  const shard = kernel.writeShard(target, layout, lengths, () => {
    forEachSource(sources, layout, ({ documents, shards, base }, numbers) => {
      const own = documents.readLengths();
      kernel.uint32s(lengths, total).set(numbers ? own.filter((_, i) => numbers[i] >= 0) : own, base);
      const renumbering = numbers ? kernel.put(numbers) : 0;
      for (const each of overlapping(shards, from, to)) {
        const first = Math.max(0, each.groupOf(from));
        const end = to.length === 0 ? each.groupCount : each.groupOf(to) + 1;
        const [lexicon, postings, positions] = [LEXICON, POSTINGS, POSITIONS].map((section) => {
          const start = each.offset(first, section);
          const bytes = each.offset(end, section) - start;
          const address = exports.allocate(bytes);
          each.file.readInto(section, start, bytes, kernel.bytes, address);
          return { address, bytes };
        });
        const { address, bytes } = lexicon;
        exports.addSource(
          address,
          bytes,
          postings.address,
          positions.address,
          base,
          renumbering,
          fromAddress,
          from.length,
        );
      }
    });
    exports.merge(toAddress, to.length);
  });
  return { from: range.from, ...shard };
}

function overlapping(shards: Shard[], from: Buffer, to: Buffer): Shard[] {
  const startsBeforeEnd = (shard: Shard) => to.length === 0 || shard.from.compare(to) < 0;
  return shards.filter(
    (shard, i) => startsBeforeEnd(shard) && (i + 1 === shards.length || shards[i + 1].from.compare(from) > 0),
  );
}

/**
 * Opens each source in turn, at its offset in the merged segment. If a source loses documents, `numbers` maps its old
 * document numbers to the new ones, with -1 for those that are left out.
 */
function forEachSource(
  sources: MergeSource[],
  layout: IndexLayout,
  visit: (segment: Segment, numbers: Int32Array | undefined) => void,
): void {
  let base = 0;
  for (const source of sources) {
    const segment = new Segment(source.folder, source.segment, layout, base);
    try {
      visit(segment, keptDocuments([source]) < source.segment.documents ? renumber(source, base) : undefined);
    } finally {
      segment.close();
    }
    base += keptDocuments([source]);
  }
}

function renumber(source: MergeSource, base: number): Int32Array {
  const { first, end } = sliceOf(source);
  const numbers = new Int32Array(source.segment.documents).fill(-1).fill(0, first, end);
  for (const document of source.dropped) numbers[document] = -1;
  for (let document = 0, next = base; document < numbers.length; document++) {
    if (numbers[document] === 0) numbers[document] = next++;
  }
  return numbers;
}
