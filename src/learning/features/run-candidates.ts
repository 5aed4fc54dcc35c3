// Takes each topic's candidates from a run, instead of retrieving them.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples, quoted } from '../../base/phrases.ts';
import { matchSpellings, warnOfSpellings } from '../../base/spellings.ts';
import { explainTopicIds } from '../../evaluation/topic-ids.ts';
import type { Run } from '../../formats/runs/run.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { spellingsIn } from '../../index/read/find-documents.ts';
import type { Index } from '../../index/read/reader.ts';
import type { SampledTopic } from './extractor.ts';

/** A run, or rankings in memory that stand for one. */
export type CandidateRun = Pick<Run, 'file' | 'topics' | 'retrieved' | 'ranking'>;

/** Each look-up scans all of the index's docnos, so larger indexes get larger groups, which take more memory. */
const DOCNOS_AT_ONCE = { least: 50_000, most: 500_000 };

/**
 * Yields the topics with the run's top `depth` documents as their candidates. Docnos are looked up in groups as the
 * topics are read. The first group is looked up immediately, so errors in a small run are found before any work starts.
 */
export function sampleFromRun(
  index: Index,
  topics: readonly Topic[],
  run: CandidateRun,
  depth: number,
  warn: Warn,
): Iterable<SampledTopic> {
  const groups = sampleInGroups(index, topics, run, depth, warn);
  let group = groups.next();
  function* sampled(): Generator<SampledTopic> {
    for (; !group.done; group = groups.next()) yield* group.value;
    yield* group.value;
  }
  return sampled();
}

/** Yields each group but the last, which it returns once the whole run has been checked. */
function* sampleInGroups(
  index: Index,
  topics: readonly Topic[],
  run: CandidateRun,
  depth: number,
  warn: Warn,
): Generator<SampledTopic[], SampledTopic[]> {
  const ids = matchTopics(topics, run, warn);
  const atOnce = Math.min(DOCNOS_AT_ONCE.most, Math.max(DOCNOS_AT_ONCE.least, index.statistics.documents));
  const respelled = new Map<string, string>();
  let sampled: SampledTopic[] = [];
  let [done, kept, lacking, example] = [0, 0, 0, ''];
  while (done < topics.length) {
    if (done > 0) yield sampled;
    sampled = [];
    const rankings = [];
    for (let t = done, rows = 0; t < topics.length && rows < atOnce; t++) {
      rankings.push(run.ranking(ids[t], depth));
      rows += Math.min(depth, run.retrieved(ids[t]));
    }
    const found = index.findDocuments(rankings.flatMap(({ docnos }) => docnos));
    const spellings = spellingsIn(index, found);
    for (const [own, held] of spellings) respelled.set(own, held);
    for (const { docnos, scores } of rankings) {
      const topic = topics[done++];
      if (!scores.every(Number.isFinite))
        throw new InputError(`topic ${topic.id} has an infinite score, which cannot be used as a feature`, {
          file: run.file,
        });
      const given: SampledTopic['given'] = { documents: [], scores: [] };
      // Where a topic has two spellings of one document, only one of them is kept, and the exact one if it is there.
      const matched = matchSpellings(
        docnos,
        docnos.map((docno) => spellings.get(docno) ?? docno),
      );
      for (const [i, docno] of docnos.entries()) {
        const document = spellings.has(docno) && !matched.has(docno) ? undefined : found.get(docno);
        if (document === undefined) example ||= quoted(docno);
        else {
          given.documents.push(document);
          given.scores.push(scores[i]);
        }
      }
      kept += given.documents.length;
      lacking += docnos.length - given.documents.length;
      sampled.push({ ...topic, given });
    }
  }
  if (kept === 0) {
    const cause = `none of its docnos, such as ${example}, is in the index, whose first is ${quoted(index.docno(0))}`;
    throw new InputError(cause, { file: run.file });
  }
  warnOfSpellings(`${run.file} and the index`, 'docno', respelled, warn);
  if (lacking > 0)
    warn(`${run.file}: left out ${counted(lacking, 'result')} whose docno the index lacks, such as ${example}.`);
  return sampled;
}

/** The topics' ids as the run spells them. */
function matchTopics(topics: readonly Topic[], run: CandidateRun, warn: Warn): string[] {
  const spellings = matchSpellings(
    topics.map(({ id }) => id),
    run.topics,
  );
  warnOfSpellings(`the topics and ${run.file}`, 'topic id', spellings, warn);
  const ids = topics.map(({ id }) => spellings.get(id) ?? id);
  const known = new Set(ids);
  const unknown = run.topics.filter((id) => !known.has(id));
  if (unknown.length === run.topics.length) {
    const cause = `it has no topic in common with the topics: ${examples(run.topics, 3)} against ${examples(ids, 3)}.`;
    throw new InputError(cause + explainTopicIds(ids, run.topics, false), { file: run.file });
  }
  if (unknown.length > 0)
    warn(`${run.file}: left out ${counted(unknown.length, 'topic')} that the topics lack: ${examples(unknown)}.`);
  return ids;
}
