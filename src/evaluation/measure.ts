// The types that every measure is defined with, and helpers that the definitions share.
import { exp } from '../base/math/exponentials.ts';
import { ln } from '../base/math/logarithms.ts';
import type { SubtopicGrades, Subtopics } from '../formats/qrels/subtopics.ts';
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
  /** With diversity qrels, each of those documents' grades by subtopic. */
  subtopics?: readonly SubtopicGrades[];
}

/** How many of a topic's judgements have each grade, highest grade first. */
export type GradeCounts = readonly { grade: number; count: number }[];

/** Computes one topic's value. It must not allocate, or keep the ranking, whose arrays may be reused. */
export type MeasureScorer = (ranking: JudgedRanking) => number;

export type Aggregation = 'mean' | 'sum' | 'geometric';

/** A measure with values for all its parameters and its cut-off. */
export interface Measure {
  /** As the user or trec_eval spells it. */
  name: string;
  /** The measure gives the same value if the ranking is cut at this depth. It is Infinity without a cut-off. */
  depth: number;
  /** The measure ignores grades below this, so a ranking may omit them. It is 0 or less if non-relevant ones matter. */
  lowestGrade: number;
  higherIsBetter: boolean;
  aggregation: Aggregation;
  /** Returns a scorer for one topic, having computed whatever depends only on the qrels. */
  forTopic(topic: GradeCounts, subtopics?: Subtopics): MeasureScorer;
}

/** What a definition knows before it sees a ranking. */
export interface MeasureContext {
  topic: GradeCounts;
  /** Set only for diversity qrels, and never while a system is fitted. */
  subtopics?: Subtopics;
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
  /**
   * The meaning of `@k`: an optional rank, a required rank, a recall level or a multiple of R. Absent if there is none.
   */
  cutoff?: 'optional' | 'rank' | 'recall' | 'multiple';
  /** Whether it takes a gain for each grade: `gains={1:1,2:3}`, or trec_eval's `.1=1,2=3`. */
  graded?: boolean;
  /** The default recall levels of a measure that takes a list of them. */
  levels?: readonly number[];
  aggregation?: Aggregation;
  lowerIsBetter?: boolean;
  /** The lowest grade that the scorer is shown. By default it sees relevant documents alone. */
  lowestGrade?(setting: Setting<P>): number;
  /** Returns the scorer for a topic. The rankings that it receives are already cut at `k`. */
  prepare(setting: Setting<P>, context: MeasureContext): MeasureScorer;
}

export function defineMeasure<const P extends ParameterSet>(definition: MeasureDefinition<P>): MeasureDefinition<P> {
  return definition;
}

export const rel = { default: 1, integer: true, min: 0, about: 'the lowest grade that is relevant' } as const;

/** As a lowest grade, this admits every grade above 0, fractions included. */
export const ANY_GAIN = Number.MIN_VALUE;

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

/** Divides, but returns 0 if `whole` is 0, as for a topic with no relevant documents or no results. */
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
