import { exp } from '../base/math/exponentials.ts';
import { ln } from '../base/math/logarithms.ts';
import type { Declaration, ParameterSet, Setting } from '../notation/parameters.ts';

/**
 * A ranking reduced to its judged documents: the first `count` entries of `ranks` (ascending, from 1) and `grades`.
 * A negative grade marks a document that was in the pool and was never judged.
 */
export interface JudgedRanking {
  /** The length of the whole ranking, judged or not. */
  retrieved: number;
  count: number;
  ranks: ArrayLike<number>;
  grades: ArrayLike<number>;
}

/** How many of a topic's judgements have each grade, highest grade first. */
export type GradeCounts = readonly { grade: number; count: number }[];

/** One topic's value. It allocates nothing and keeps no reference to the ranking, whose arrays may be reused. */
export type MeasureScorer = (ranking: JudgedRanking) => number;

export type Aggregation = 'mean' | 'sum' | 'geometric';

/** A measure with its parameters and cut-off settled. */
export interface Measure {
  /** As the user or trec_eval spells it. */
  name: string;
  /** Ranks past this change nothing, and nor does `retrieved` once it reaches this. Infinity without a cut-off. */
  depth: number;
  /** Documents graded below this may be left out of a ranking. At 0 or less, judged non-relevant ones are needed. */
  lowestGrade: number;
  higherIsBetter: boolean;
  aggregation: Aggregation;
  /** Works out once whatever depends on the qrels alone. */
  forTopic(topic: GradeCounts): MeasureScorer;
}

/** What a definition knows before it sees a ranking. */
export interface MeasureContext {
  topic: GradeCounts;
  /** The cut-off, or Infinity. */
  k: number;
  /** The gains that the user gave to grades. */
  gains: ReadonlyMap<number, number>;
  /** Recall levels, highest first, for a measure that averages over them. */
  levels: readonly number[];
  /** Whether a recall level becomes a number of documents as in trec_eval 9. */
  roundRecallUp?: boolean;
}

/** One of trec_eval's names for a measure, and the meaning of what follows its dot. */
export interface TrecSpelling {
  name: string;
  /** One value for each cut-off, with these by default: `P.5,10`. */
  cutoffs?: readonly number[];
  /** The parameters that a list of numbers fills: `utility.2,-1,0,0`. */
  positional?: readonly string[];
  /** trec_eval's defaults, where they are not the definition's. */
  defaults?: Readonly<Record<string, string>>;
  aggregation?: Aggregation;
}

export interface MeasureDefinition<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  source?: string;
  trecEval: readonly TrecSpelling[];
  /** What `@k` is: a rank that may or must be given, or a fraction that must. Absent when there is none. */
  cutoff?: 'optional' | 'rank' | 'recall' | 'multiple';
  /** Whether it takes a gain for each grade: `gains={1:1,2:3}`, or trec_eval's `.1=1,2=3`. */
  graded?: boolean;
  /** The default recall levels of a measure that takes a list of them. */
  levels?: readonly number[];
  aggregation?: Aggregation;
  lowerIsBetter?: boolean;
  /** The lowest grade that the scorer is shown. By default it sees relevant documents alone. */
  lowestGrade?(setting: Setting<P>): number;
  /** The scorer's ranking is already cut at `k`. */
  prepare(setting: Setting<P>, context: MeasureContext): MeasureScorer;
}

export function defineMeasure<const P extends ParameterSet>(definition: MeasureDefinition<P>): MeasureDefinition<P> {
  return definition;
}

export const rel = { default: 1, integer: true, min: 0, about: 'the lowest grade that is relevant' } as const;

export const STANDARD_CUTOFFS = [5, 10, 15, 20, 30, 100, 200, 500, 1000];

export function countGrades(grades: Iterable<number>): GradeCounts {
  const counts = new Map<number, number>();
  for (const grade of grades) counts.set(grade, (counts.get(grade) ?? 0) + 1);
  return Array.from(counts, ([grade, count]) => ({ grade, count })).sort((a, b) => b.grade - a.grade);
}

/** R, the number of documents graded `level` or higher. */
export function countRelevant(topic: GradeCounts, level: number): number {
  let relevant = 0;
  for (const { grade, count } of topic) if (grade >= level) relevant += count;
  return relevant;
}

/** How many of a ranking's entries lie at `rank` or above. */
export function countWithin({ ranks, count }: JudgedRanking, rank: number): number {
  let within = 0;
  while (within < count && ranks[within] <= rank) within++;
  return within;
}

/** A topic with nothing to find, or nothing retrieved, scores 0. */
export function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

/** trec_eval's floor, which keeps one failed topic from zeroing a geometric mean. */
export const GEOMETRIC_FLOOR = 0.00001;

/** A measure's value over topics. */
export function aggregate({ aggregation }: Pick<Measure, 'aggregation'>, values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    sum += aggregation === 'geometric' ? ln(Math.max(values[i], GEOMETRIC_FLOOR)) : values[i];
  }
  if (aggregation === 'sum' || values.length === 0) return sum;
  return aggregation === 'mean' ? sum / values.length : exp(sum / values.length);
}
