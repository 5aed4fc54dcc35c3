// Lays out a comparison of systems as tables of plain text cells, which every output format then renders.
import { findNamed } from '../../base/names.ts';
import { counted, grouped } from '../../base/phrases.ts';
import type { ComparedSystem, Comparison, Difference } from '../../evaluation/comparison/comparison.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import { pairedTests } from '../../evaluation/significance/list.ts';

/** The text is not escaped; each renderer escapes it for its own format. */
export interface ComparisonTable {
  head: string[];
  /** How many of the first columns hold names. The others hold numbers. */
  labels: number;
  rows: TableCell[][];
}

export interface TableCell {
  text: string;
  best?: boolean;
  /** In a column that may be marked, whether this differs significantly from the baseline, and which way. */
  mark?: SignificanceMark;
}

export type SignificanceMark = 'better' | 'worse' | 'none';

const CORRECTION_NAMES = { holm: 'Holm', bonferroni: 'Bonferroni' };

/** A row for each system and a column for each measure. */
export function meansTable(comparison: Comparison): ComparisonTable {
  const { measures, systems, unjudgedAt } = comparison;
  const extras = extraNames(comparison);
  const row = ({ name, scores, unjudged, answered, depth, extras: own }: ComparedSystem): TableCell[] => [
    { text: name },
    ...scores.map(({ mean, versus }, m) => {
      const { higherIsBetter } = measures[m];
      const best = (higherIsBetter ? Math.max : Math.min)(...systems.map((each) => each.scores[m].mean));
      const text = formatFixed(mean, 4);
      return { text, best: systems.length > 1 && text === formatFixed(best, 4), mark: markOf(versus, higherIsBetter) };
    }),
    ...plain(`${formatFixed(100 * unjudged, 1)}%`, grouped(answered), grouped(depth)),
    ...extras.map((column) => {
      const extra = own.find((each) => each.name === column);
      return { text: extra?.text ?? String(extra?.value ?? '') };
    }),
  ];
  const head = ['System', ...measures.map(({ name }) => name), `Unjudged@${unjudgedAt}`, 'Topics', 'Depth', ...extras];
  return { head, labels: 1, rows: systems.map(row) };
}

/** A row for each measure and each system but the baseline. */
export function differencesTable({ measures, systems, alpha, correction }: Comparison): ComparisonTable {
  const corrected = correction === 'none' ? [] : [`p (${CORRECTION_NAMES[correction]})`];
  const rows = measures.flatMap(({ name: measure, higherIsBetter }, m) =>
    systems.flatMap(({ name, scores }) => {
      const { versus } = scores[m];
      if (!versus) return [];
      const { difference, interval, won, lost, tied, p, adjustedP } = versus;
      const cells = [
        ...plain(measure, name),
        { text: signed(difference), mark: markOf(versus, higherIsBetter) },
        ...plain(`[${interval.map(signed).join(', ')}]`, ...[won, lost, tied].map(grouped), formatP(p)),
        ...corrected.map(() => ({ text: formatP(adjustedP) })),
      ];
      return [cells];
    }),
  );
  const head = ['Measure', 'System', 'Difference', `${confidence(alpha)} interval`, 'Won', 'Lost', 'Tied', 'p'];
  return { head: [...head, ...corrected], labels: 2, rows };
}

/** The table of means, and the table of differences if there is more than one system. */
export function tablesOf(comparison: Comparison): ComparisonTable[] {
  return [meansTable(comparison), differencesTable(comparison)].filter(({ rows }) => rows.length > 0);
}

/** Sentences on how to read the tables. A renderer puts its own symbols for better and worse before `marks`. */
export function legend({ systems, topics, test, correction, alpha }: Comparison) {
  const corrected =
    correction === 'none' ? 'uncorrected' : `${CORRECTION_NAMES[correction]}-corrected for each measure`;
  return {
    scope: `Over ${counted(topics.length, 'judged topic')}.`,
    marks:
      systems.length > 1
        ? `significantly better and worse than ${systems[0].name} (two-sided ${findNamed('test', pairedTests, test).about}, ${corrected}, p < ${alpha}). Intervals are percentile bootstraps over topics, uncorrected.`
        : undefined,
  };
}

export function extraNames({ systems }: Comparison): string[] {
  return [...new Set(systems.flatMap(({ extras }) => extras.map(({ name }) => name)))];
}

function markOf(versus: Difference | null, higherIsBetter: boolean): SignificanceMark {
  if (!versus?.significant) return 'none';
  return versus.difference > 0 === higherIsBetter ? 'better' : 'worse';
}

function plain(...texts: string[]): TableCell[] {
  return texts.map((text) => ({ text }));
}

function signed(value: number): string {
  return `${value < 0 ? '-' : '+'}${formatFixed(Math.abs(value), 4)}`;
}

function formatP(p: number): string {
  return p < 0.0001 ? '<0.0001' : formatFixed(p, 4);
}

function confidence(alpha: number): string {
  return `${Number((100 * (1 - alpha)).toPrecision(10))}%`;
}
