// Writes features to a file, in the layout of LETOR, Terrier or LightGBM.
import { InputError, type Warn } from '../../base/errors.ts';
import { checkQid, type LetorLayout, letorHeader } from '../../formats/letor/write.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import { idNumber } from '../../formats/topics/ids.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Runner } from '../../jobs/task.ts';
import { checkOutput, writeOutput } from '../../storage/output.ts';
import { type FeatureOptions, type FeatureSummary, streamFeatures } from './features.ts';

export interface FeatureFileOptions extends FeatureOptions {
  /** A file, "-" or nothing for stdout, or null for nowhere. */
  output?: string | null;
  layout?: LetorLayout;
}

/** LightGBM's layout has two more files: FILE.query, with the size of each topic, and FILE.docnos. */
export async function writeFeatures(
  index: Index,
  topics: readonly Topic[],
  { output, layout = 'letor', ...options }: FeatureFileOptions,
  runner: Runner,
  warn: Warn,
): Promise<FeatureSummary> {
  if (layout === 'lightgbm' && (!output || output === '-'))
    throw new InputError("LightGBM's layout is three files, so it needs -o FILE");
  const beside = layout === 'lightgbm' ? [`${output}.query`, `${output}.docnos`] : [];
  if (output !== null) for (const path of [output, ...beside]) checkOutput(path);
  if (layout !== 'lightgbm') for (const { id } of topics) checkQid(id);
  const qrels = options.qrels && layout === 'terrier' ? byNumber(options.qrels, topics) : options.qrels;
  const product = output === null ? 'counts' : layout;
  const { summary, parts } = await streamFeatures(index, topics, { ...options, qrels, product }, runner, warn);
  const [groups, docnos]: string[][] = [[], []];
  async function* text(): AsyncGenerator<Uint8Array | string> {
    yield letorHeader(summary, layout);
    for await (const part of parts) {
      for (const rows of part.results) if (rows > 0) groups.push(`${rows}\n`);
      docnos.push(part.docnos);
      yield part.text;
    }
  }
  if (output === null) for await (const _ of parts);
  else await writeOutput(output, text());
  for (const [i, path] of beside.entries()) await writeOutput(path, [groups, docnos][i]);
  return summary;
}

/** Matches qrels to topics by the number in their ids, as Terrier does. */
function byNumber(qrels: Qrels, topics: readonly Topic[]): Qrels {
  const ids = new Set(topics.map(({ id }) => id));
  const unjudged = new Map([...ids].filter((id) => !qrels.has(id)).map((id) => [idNumber(id) ?? id, id]));
  return new Map(
    [...qrels].map(([id, grades]) => [ids.has(id) ? id : (unjudged.get(idNumber(id) ?? id) ?? id), grades]),
  );
}
