// Collects the data that the report's script shows: per-topic values, curves, top rankings and snippets.
import { matchSpellings, unifySpellings } from '../../base/spellings.ts';
import { docnosOf, topicsOf } from '../../evaluation/check/identical.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { evaluate } from '../../evaluation/evaluate.ts';
import { judgementsFor, judgeRun } from '../../evaluation/judge.ts';
import { RECALL_LEVELS } from '../../evaluation/measures/interpolated-precision.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import type { Judgements } from '../../formats/qrels/read.ts';
import { shownName } from '../tables/layout.ts';
import type { PageData, TopicPool } from './data.ts';
import type { ReportInput } from './input.ts';

// These limits keep the page to a few megabytes.
export const DEPTH = { usual: 20, least: 10 };
const ROWS = { atUsualDepth: 100_000, most: 300_000 };
const SNIPPETS = { most: 8000, length: 180 };
const TOPIC_LENGTH = 400;

export function gatherData(input: ReportInput): PageData {
  const { comparison, qrels, runs, surfaces = [], importances = [], layout = {} } = input;
  const { systems, measures, level } = comparison;
  if (runs.length !== systems.length) throw new RangeError('a report needs one run for each system');
  const texts = new Map(input.topics?.map(({ id, text }) => [id, shorten(text, TOPIC_LENGTH)]));
  const depth = comparison.topics.length * runs.length * DEPTH.usual > ROWS.atUsualDepth ? DEPTH.least : DEPTH.usual;
  const shown = mostChangedFirst(comparison).slice(0, Math.floor(ROWS.most / (runs.length * depth)));
  const judgements = (id: string): Judgements => qrels.get(id) ?? new Map();
  const spellings = runs.map((run) => matchSpellings(shown, topicsOf(run)));
  const tops = (id: string) => runs.map((run, r) => docnosOf(run, spellings[r].get(id) ?? id, depth));
  const pools = new Map(shown.map((id) => [id, poolOf(tops(id), judgements(id))]));
  return {
    systems: systems.map(({ name }) => shownName(layout, name)),
    measures: measures.map((measure) => ({ ...measure, name: shownName(layout, measure.name) })),
    level,
    topics: comparison.topics.map((id) => {
      const relevant = [...judgements(id).values()].filter((grade) => grade >= level).length;
      return { id, text: texts.get(id), relevant, pool: pools.get(id) };
    }),
    values: systems.map(({ scores }) => scores.map(({ perTopic }) => perTopic.map(rounded))),
    tallies: systems.map(({ scores }) => scores.map(({ versus: v }) => (v ? [v.won, v.lost, v.tied] : []))),
    curves: curvesOf(input),
    depth,
    snippets: input.snippets ? snippetsOf([...pools.values()], depth, input.snippets) : [],
    surfaces,
    importances,
  };
}

/** The topics, by how far apart the systems are on the first measure. */
function mostChangedFirst({ topics, systems }: Comparison): string[] {
  const spreads = topics.map((id, t) => {
    const values = systems.map(({ scores }) => scores[0].perTopic[t]);
    return { id, spread: Math.max(...values) - Math.min(...values) };
  });
  return spreads.sort((a, b) => b.spread - a.spread).map(({ id }) => id);
}

function poolOf(rankings: readonly (readonly string[])[], given: Judgements): TopicPool {
  const spellings = unifySpellings(rankings);
  const tops = rankings.map((top) => top.map((docno) => spellings.get(docno) ?? docno));
  const docnos = [...new Set(tops.flat())];
  const judgements = judgementsFor(docnos, given);
  const grades = docnos.flatMap((docno, at): TopicPool['grades'] => {
    const grade = judgements.get(docno);
    return grade === undefined || grade < 0 ? [] : [[at, grade]];
  });
  return { docnos, grades, rankings: tops.map((top) => top.map((docno) => docnos.indexOf(docno))) };
}

function curvesOf({ comparison: { level }, qrels, runs, judged }: ReportInput): number[][] {
  const measures = RECALL_LEVELS.map((recall) => resolveMeasure(`IPrec@${recall}`, { level }));
  // The comparison has already raised these warnings.
  const ignoreWarnings = () => {};
  return runs.map((run, r) =>
    evaluate(qrels, judged?.[r] ?? judgeRun(run, qrels), measures, ignoreWarnings, { complete: true }).summary.map(
      rounded,
    ),
  );
}

/** The number of snippets is limited, so they are taken rank by rank across all topics. */
function snippetsOf(
  pools: TopicPool[],
  depth: number,
  lookUp: Required<ReportInput>['snippets'],
): PageData['snippets'] {
  const wanted = new Set<string>();
  for (let rank = 0; rank < depth && wanted.size < SNIPPETS.most; rank++) {
    for (const { docnos, rankings } of pools) {
      for (const ranking of rankings) if (rank < ranking.length) wanted.add(docnos[ranking[rank]]);
    }
  }
  const docnos = [...wanted].slice(0, SNIPPETS.most);
  const texts = lookUp(docnos);
  const pairs = docnos.map((docno): [string, string] => [docno, shorten(texts.get(docno) ?? '', SNIPPETS.length)]);
  return pairs.filter(([, text]) => text !== '');
}

function shorten(text: string, length: number): string {
  const start = text.trimStart().slice(0, 8 * length);
  const line = start.replace(/\s+/g, ' ').trim();
  return line.length > length ? `${line.slice(0, length).replace(/ \S{0,20}$|\p{Cs}$/u, '')}…` : line;
}

/** Rounds to six decimals to save space, unless rounding again to four could then differ from what `eval` prints. */
function rounded(value: number): number {
  const millionths = Math.round(value * 1e6);
  return Math.abs(millionths % 100) === 50 ? value : millionths / 1e6;
}
