// Reduces a run to what the measures need: the ranks and grades of each topic's judged documents.
import { describePlace, type Warn } from '../base/errors.ts';
import {
  groupSpellings,
  isAsciiText,
  matchSpellings,
  mayHaveOtherSpellings,
  normalForm,
  respellKeys,
} from '../base/spellings.ts';
import type { Judgements, Qrels } from '../formats/qrels/read.ts';
import { type SubtopicGrades, subtopicsOf } from '../formats/qrels/subtopics.ts';
import { reduceRun } from '../formats/runs/read.ts';
import type { Run } from '../formats/runs/run.ts';
import type { TopicResults } from '../formats/runs/topic.ts';
import { countGrades, type JudgedRanking, type Measure } from './measure.ts';

/** Each topic's documents, already in rank order. */
export type Rankings = Pick<ReadonlyMap<string, { docnos: readonly string[] }>, 'keys' | 'get'>;

/** A run reduced to its judged documents. */
export interface JudgedRun {
  /** The run's name in messages. */
  name: string;
  /** Every topic that has results, judged or not. A judged topic's id is spelled as in the qrels. */
  topics: ReadonlyMap<string, JudgedRanking>;
  /** A topic of the qrels and its first documents, to show when no docno matches. */
  sample?: { topic: string; docnos: readonly string[] };
  /** The ids that matched only after Unicode normalisation, each from the qrels' spelling to the run's. */
  spellings?: { topics: ReadonlyMap<string, string>; docnos: ReadonlyMap<string, string> };
}

const SAMPLE_SIZE = 3;
const NO_JUDGEMENTS: Judgements = new Map();

/** Judges the first `depth` documents of each topic of a run, or of rankings in memory. */
export function judgeRun(run: Run | Rankings, qrels: Qrels, depth = Infinity): JudgedRun {
  const stored = 'results' in run;
  const docnos = (topic: string) => (stored ? run.ranking(topic, SAMPLE_SIZE) : run.get(topic))?.docnos ?? [];
  const ids = stored ? run.topics : [...run.keys()].filter((topic) => docnos(topic).length > 0);
  const spellings = { topics: matchSpellings(qrels.keys(), ids), docnos: new Map<string, string>() };
  const judgedAs = new Map(Array.from(spellings.topics, ([judged, own]) => [own, judged]));
  const judge = (own: string): [string, JudgedRanking] => {
    const id = judgedAs.get(own) ?? own;
    const judgements = qrels.get(id) ?? NO_JUDGEMENTS;
    if (stored) return [id, judgeResults(run.results(own), judgements, depth, spellings.docnos)];
    return [id, judgeRanking(docnos(own), judgements, depth, spellings.docnos)];
  };
  const first = ids.find((id) => qrels.has(id) || judgedAs.has(id));
  return {
    name: stored ? describePlace({ file: run.file }) : 'the run',
    topics: new Map(ids.map(judge)),
    sample:
      first === undefined
        ? undefined
        : { topic: judgedAs.get(first) ?? first, docnos: docnos(first).slice(0, SAMPLE_SIZE) },
    spellings,
  };
}

/** Judges a run file topic by topic, so the file need not fit in memory. */
export async function judgeRunFile(
  file: string,
  qrels: Qrels,
  warn: Warn,
  depth = Infinity,
): Promise<JudgedRun & { tag: string }> {
  let sample: JudgedRun['sample'];
  const docnos = new Map<string, string>();
  const equivalents = groupSpellings([...qrels.keys()].filter(mayHaveOtherSpellings));
  const judgeAs = (topic: string, results: TopicResults) => {
    if (qrels.has(topic)) sample ??= { topic, docnos: results.ranking(SAMPLE_SIZE).docnos };
    return judgeResults(results, qrels.get(topic) ?? NO_JUDGEMENTS, depth, docnos);
  };
  // A topic that the qrels lack may match one of theirs in another Unicode spelling, unless an exact match comes later
  // in the file. So it is judged under each such spelling now, and the choice is made at the end.
  const alternatives = new Map<string, Map<string, JudgedRanking>>();
  const judge = (topic: string, results: TopicResults) => {
    const others = qrels.has(topic) ? undefined : equivalents.get(normalForm(topic));
    if (others) alternatives.set(topic, new Map(others.map((other) => [other, judgeAs(other, results)])));
    return judgeAs(topic, results);
  };
  const { tag, topics } = await reduceRun(file, judge, warn);
  const spellings = { topics: matchSpellings(qrels.keys(), topics.keys()), docnos };
  for (const [judged, own] of spellings.topics) {
    topics.set(judged, alternatives.get(own)?.get(judged) as JudgedRanking);
    topics.delete(own);
  }
  return { name: describePlace({ file }), tag, topics, sample, spellings };
}

/** One topic's value for documents that are already in rank order. */
export function scoreRanking(measure: Measure, docnos: readonly string[], judgements: Judgements): number {
  return measure.forTopic(countGrades(judgements.values()))(judgeRanking(docnos, judgements));
}

/**
 * Respells a topic's judged docnos to match the Unicode normalisation of `docnos`. Each change is recorded in
 * `respelled`.
 */
export function judgementsFor(
  docnos: Iterable<string>,
  judgements: Judgements,
  respelled?: Map<string, string>,
): Judgements {
  const spellings = matchSpellings(judgements.keys(), docnos);
  for (const [judged, own] of spellings) respelled?.set(judged, own);
  return respellKeys(judgements, spellings);
}

/** Reduces documents in rank order, down to `depth`, to the judged ones. */
export function judgeRanking(
  docnos: readonly string[],
  given: Judgements,
  depth = Infinity,
  respelled?: Map<string, string>,
): JudgedRanking {
  const judgements = judgementsFor(docnos, given, respelled);
  const retrieved = Math.min(docnos.length, depth);
  const ranks: number[] = [];
  const grades: number[] = [];
  for (let i = 0; i < retrieved; i++) {
    const grade = judgements.get(docnos[i]);
    if (grade === undefined) continue;
    ranks.push(i + 1);
    grades.push(grade);
  }
  return { retrieved, count: ranks.length, ranks, grades, ...subtopicsAt(given, ranks, (rank) => docnos[rank - 1]) };
}

/** The `subtopics` of a judged ranking, if the qrels have any. */
function subtopicsAt(judgements: Judgements, places: readonly number[], docnoAt: (place: number) => string) {
  const all = subtopicsOf(judgements);
  return all && { subtopics: places.map((place) => all.get(normalForm(docnoAt(place))) as SubtopicGrades) };
}

function judgeResults(
  results: TopicResults,
  judgements: Judgements,
  depth: number,
  respelled: Map<string, string>,
): JudgedRanking {
  const judged = [...judgements.keys()];
  const all = results.ranksOf(judged);
  // The run's docnos are decoded only if a judged one that was not found could be there in another spelling.
  const mayBeThere = (docno: string) => (results.isAscii ? !isAsciiText(docno) : mayHaveOtherSpellings(docno));
  if (judged.some((docno, i) => all[i] === 0 && mayBeThere(docno)))
    return judgeRanking(results.ranking().docnos, judgements, depth, respelled);
  const grades = [...judgements.values()];
  const found: number[] = [];
  for (let i = 0; i < all.length; i++) if (all[i] > 0 && all[i] <= depth) found.push(i);
  found.sort((a, b) => all[a] - all[b]);
  return {
    retrieved: Math.min(results.retrieved, depth),
    count: found.length,
    ranks: found.map((i) => all[i]),
    grades: found.map((i) => grades[i]),
    ...subtopicsAt(judgements, found, (i) => judged[i]),
  };
}
