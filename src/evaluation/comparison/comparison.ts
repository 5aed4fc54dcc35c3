// The result of a comparison. It is plain data, and is also what `--json` prints.

export const CORRECTIONS = ['holm', 'bonferroni', 'none'] as const;

export interface Comparison {
  /** t, wilcoxon or randomisation. */
  test: string;
  correction: (typeof CORRECTIONS)[number];
  /** The significance level. Intervals have the confidence 1 - alpha. */
  alpha: number;
  seed: number;
  /** How many samples the bootstrap and the randomisation test draw. */
  trials: number;
  /** The lowest relevant grade, for measures that do not name their own. */
  level: number;
  /** The rank down to which the unjudged share is taken. */
  unjudgedAt: number;
  measures: { name: string; higherIsBetter: boolean }[];
  /** The baseline comes first. */
  systems: ComparedSystem[];
  /** Every judged topic, in byte order. */
  topics: string[];
}

export interface ComparedSystem {
  name: string;
  /** How many of the judged topics have results. */
  answered: number;
  /** The length of its longest ranking for a judged topic. */
  depth: number;
  /** The share of the documents down to `unjudgedAt` that have no grade or a negative one. */
  unjudged: number;
  extras: Extra[];
  /** By measure. */
  scores: Score[];
}

/** A further column, such as `{ name: 'Latency (ms)', value: 0.4173, text: '0.42' }`. Tables show `text` if given. */
export interface Extra {
  name: string;
  value: number | string;
  text?: string;
}

export interface Score {
  measure: string;
  /** Over all judged topics, as `eval -c` gives it: for counts a sum, and for gm_map a geometric mean. */
  mean: number;
  /** Null for the baseline. */
  versus: Difference | null;
  /** In the order of `topics`. */
  perTopic: number[];
}

/** How a system differs from the baseline on one measure. */
export interface Difference {
  difference: number;
  interval: [low: number, high: number];
  won: number;
  lost: number;
  tied: number;
  p: number;
  /** After the correction for testing several systems. */
  adjustedP: number;
  significant: boolean;
}
