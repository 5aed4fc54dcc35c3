// The task that encodes the stored text of a range of documents, and keeps the result as a checkpoint.
import type { Warn } from '../../base/errors.ts';
import { bytesOfFloats } from '../../base/floats.ts';
import { counted, grouped } from '../../base/phrases.ts';
import { denseEncoder } from '../../encoders/dense.ts';
import type { LocalModel } from '../../encoders/model-folder.ts';
import { spladeEncoder, wholeWeight } from '../../encoders/splade.ts';
import { defineTask, type Runner } from '../../jobs/task.ts';
import type { FileRecord } from '../format/checked-file.ts';
import { writeCheckedFile } from '../format/checked-writer.ts';
import type { IndexLayout, StoredSegment } from '../format/manifest.ts';
import { openSegments, segmentOf } from '../read/segment.ts';
import { Checkpoint } from '../write/checkpoints.ts';

/** Consecutive documents of the new index. */
export interface DocumentRange {
  first: number;
  count: number;
}

export interface Encoding {
  model: LocalModel;
  segments: StoredSegment[];
  layout: IndexLayout;
  /** The work folder, where the results go. */
  folder: string;
}

/** The file holds rows of floats or, for SPLADE, JSON Lines of weighted terms. */
type EncodedRange = { file: FileRecord; truncated: number };

/** A kill loses at most one task's work on each worker. */
const STATIC = { documents: 1024, secondsEach: 1e-3 };
const TRANSFORMER = { documents: 128, secondsEach: 0.05 };

export const encodeTask = defineTask<Encoding & DocumentRange, EncodedRange>({
  name: 'encode',
  async run({ model, segments: stored, layout, folder, first, count }, { progress }) {
    const segments = openSegments(stored, layout);
    const documents = Array.from({ length: count }, (_, i) => {
      const { base, documents, text } = segmentOf(segments, first + i);
      const at = first + i - base;
      return { id: documents.docno(at), contents: text?.text(at).replaceAll('\n', ' ') ?? '' };
    });
    for (const segment of segments) segment.close();
    // The key is the text itself, so the work is reused however the documents are divided into segments.
    const checkpoint = new Checkpoint<EncodedRange>(folder, [model.hash, documents]);
    const finished = checkpoint.resume();
    if (finished) return finished;
    const rows: Uint8Array[] = [];
    let truncated = 0;
    for (const document of documents) {
      const row = await encodeDocument(model, document);
      if (row.truncated) truncated++;
      progress(rows.push(row.bytes) / count);
    }
    const target = { folder, name: `${checkpoint.name}.encoded`, durable: false };
    const file = writeCheckedFile(target, 1, (write) => write(0, Buffer.concat(rows)));
    return checkpoint.record({ file, truncated }, [file]);
  },
});

/** Encodes the ranges on the runner, and returns the files of results in the same order. */
export async function encodeRanges(encoding: Encoding, ranges: readonly DocumentRange[], runner: Runner, warn: Warn) {
  const { documents: size, secondsEach } = encoding.model.kind === 'static' ? STATIC : TRANSFORMER;
  const inputs: (Encoding & DocumentRange)[] = [];
  for (const { first, count } of ranges)
    for (let done = 0; done < count; done += size)
      inputs.push({ ...encoding, first: first + done, count: Math.min(size, count - done) });
  const documents = ranges.reduce((sum, { count }) => sum + count, 0);
  const files: (DocumentRange & { file: FileRecord })[] = [];
  let truncated = 0;
  for await (const part of runner.map(encodeTask, { label: 'encoding', inputs, seconds: documents * secondsEach })) {
    const { first, count } = inputs[files.length];
    files.push({ first, count, file: part.file });
    truncated += part.truncated;
  }
  if (truncated > 0)
    warn(`truncated ${grouped(truncated)} of ${counted(documents, 'document')} to the encoder's length limit.`);
  return files;
}

async function encodeDocument(model: LocalModel, document: { id: string; contents: string }) {
  if (model.kind !== 'splade') {
    const { vector, truncated } = await (await denseEncoder(model))(document.contents, 'document');
    return { bytes: bytesOfFloats(vector), truncated };
  }
  const { weights, truncated } = await (await spladeEncoder(model))(document.contents, 'document');
  const kept = [...weights].filter(([, weight]) => wholeWeight(weight) > 0);
  return { bytes: Buffer.from(`${JSON.stringify({ ...document, vector: Object.fromEntries(kept) })}\n`), truncated };
}
