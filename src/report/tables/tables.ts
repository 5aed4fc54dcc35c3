// Lays out a comparison of systems as tables of plain text cells, which every output format then renders.
import { findNamed } from '../../base/names.ts';
import { counted, grouped } from '../../base/phrases.ts';
import type { ComparedSystem, Comparison, Difference } from '../../evaluation/comparison/comparison.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import { pairedTests } from '../../evaluation/significance/list.ts';
import { DIFFERENCE_COLUMNS, type DifferenceColumn, shownName, type TableLayout } from './layout.ts';

/** The text is not escaped; each renderer escapes it for its own format. */
export interface ComparisonTable {
  head: string[];
  /** How many of the first columns hold names. The others hold numbers. */
  labels: number;
  /** In a folded table, a row of one cell is the heading of the rows below it. */
  rows: TableCell[][];
}

/** Tables with the sentences that say how to read them. */
export interface TableSet {
  main: ComparisonTable;
  differences?: ComparisonTable;
  /** What the values cover. */
  scope: string;
  /** What the marks mean. A renderer puts its own symbols for better and worse before it. */
  marks?: string;
  baseline: string;
  /** How intervals were made, if any are shown. */
  intervals?: string;
}

export interface TableCell {
  text: string;
  best?: boolean;
  /** In a column that may be marked, whether this differs significantly from the baseline, and which way. */
  mark?: SignificanceMark;
}

export type SignificanceMark = 'better' | 'worse' | 'none';

const CORRECTION_NAMES = { holm: 'Holm', bonferroni: 'Bonferroni' };
const DIGITS = 4;

export function tablesOf(comparison: Comparison, layout: TableLayout): TableSet {
  const { systems, topics } = comparison;
  const columns = layout.differences ?? DIFFERENCE_COLUMNS;
  const hasDifferences = systems.length > 1 && columns.length > 0;
  return {
    main: meansTable(comparison, layout),
    differences: hasDifferences ? differencesTable(comparison, columns, layout) : undefined,
    scope: `Over ${counted(topics.length, 'judged topic')}.`,
    ...describeMarks(comparison, layout, 'measure'),
    intervals:
      hasDifferences && columns.includes('interval')
        ? 'Intervals are percentile bootstraps over topics, uncorrected.'
        : undefined,
  };
}

/** A paper's column has no room for every column that a terminal shows, so it gets fewer unless some were chosen. */
export function withFewerColumns(comparison: Comparison, layout: TableLayout): TableLayout {
  const facts = extraNames(comparison).map(extraKey);
  return { facts, differences: ['difference', 'interval', 'adjusted-p'], ...layout };
}

/** `family` names what one correction for testing several systems covers. */
export function describeMarks({ systems, test, correction, alpha }: Comparison, layout: TableLayout, family: string) {
  const baseline = shownName(layout, systems[0].name);
  const corrected =
    correction === 'none' ? 'uncorrected' : `${CORRECTION_NAMES[correction]}-corrected for each ${family}`;
  const method = `two-sided ${findNamed('test', pairedTests, test).about}, ${corrected}, p < ${alpha}`;
  return {
    baseline,
    marks: systems.length > 1 ? `significantly better and worse than ${baseline} (${method}).` : undefined,
  };
}

/** One column of values. Every value that is shown the same as the best one counts as best. */
export function valueCells(values: readonly number[], higherIsBetter: boolean, layout: TableLayout): TableCell[] {
  const figure = (value: number) => formatFixed(value, layout.digits ?? DIGITS);
  const best = figure((higherIsBetter ? Math.max : Math.min)(...values));
  return values.map(figure).map((text) => ({ text, best: values.length > 1 && text === best }));
}

/** Each system's mean on one measure, with its mark. */
export function scoreCells({ measures, systems }: Comparison, measure: number, layout: TableLayout): TableCell[] {
  const { higherIsBetter } = measures[measure];
  const scores = systems.map((system) => system.scores[measure]);
  const means = scores.map(({ mean }) => mean);
  return valueCells(means, higherIsBetter, layout).map((cell, s) => ({
    ...cell,
    mark: markOf(scores[s].versus, higherIsBetter),
  }));
}

/** An extra column is chosen by the first word of its name, as "index" chooses "Index (MB)". */
function extraKey(name: string): string {
  return name.split(' ')[0].toLowerCase();
}

/** A row for each system and a column for each measure. */
function meansTable(comparison: Comparison, layout: TableLayout): ComparisonTable {
  const { measures, systems, unjudgedAt } = comparison;
  const column = (head: string, text: (system: ComparedSystem) => string) => ({
    head,
    cells: systems.map((system): TableCell => ({ text: text(system) })),
  });
  const extras = extraNames(comparison).map((name) =>
    column(name, (system) => {
      const extra = system.extras.find((each) => each.name === name);
      return extra?.text ?? String(extra?.value ?? '');
    }),
  );
  const facts = new Map([
    ['unjudged', column(`Unjudged@${unjudgedAt}`, ({ unjudged }) => `${formatFixed(100 * unjudged, 1)}%`)],
    ['topics', column('Topics', ({ answered }) => grouped(answered))],
    ['depth', column('Depth', ({ depth }) => grouped(depth))],
    ...extras.map((extra) => [extraKey(extra.head), extra] as const),
  ]);
  const columns = [
    column('System', ({ name }) => shownName(layout, name)),
    ...(layout.measures ?? [...measures.keys()]).map((m) => ({
      head: shownName(layout, measures[m].name),
      cells: scoreCells(comparison, m, layout),
    })),
    ...(layout.facts ?? [...facts.keys()]).flatMap((key) => facts.get(key) ?? []),
  ];
  const rows = systems.map((_, s) => columns.map(({ cells }) => cells[s]));
  return { head: columns.map(({ head }) => head), labels: 1, rows };
}

/** A row for each measure and each system but the baseline. */
function differencesTable(
  { measures, systems, alpha, correction }: Comparison,
  chosen: readonly DifferenceColumn[],
  layout: TableLayout,
): ComparisonTable {
  const { digits = DIGITS } = layout;
  const signed = (value: number) => `${value < 0 ? '-' : '+'}${formatFixed(Math.abs(value), digits)}`;
  const columns: Record<DifferenceColumn, [head: string, text: (versus: Difference) => string]> = {
    difference: ['Difference', ({ difference }) => signed(difference)],
    interval: [`${confidence(alpha)} interval`, ({ interval }) => `[${interval.map(signed).join(', ')}]`],
    won: ['Won', ({ won }) => grouped(won)],
    lost: ['Lost', ({ lost }) => grouped(lost)],
    tied: ['Tied', ({ tied }) => grouped(tied)],
    p: ['p', ({ p }) => formatP(p, digits)],
    'adjusted-p': [
      correction === 'none' ? 'p' : `p (${CORRECTION_NAMES[correction]})`,
      ({ adjustedP }) => formatP(adjustedP, digits),
    ],
  };
  const shown = chosen.filter((key) => !(key === 'adjusted-p' && correction === 'none' && chosen.includes('p')));
  const rows = (layout.measures ?? [...measures.keys()]).flatMap((m) =>
    systems.flatMap(({ name, scores }) => {
      const { versus } = scores[m];
      if (!versus) return [];
      const labels = [measures[m].name, name].map((each) => ({ text: shownName(layout, each) }));
      const mark = markOf(versus, measures[m].higherIsBetter);
      return [
        [...labels, ...shown.map((key) => ({ text: columns[key][1](versus), ...(key === 'difference' && { mark }) }))],
      ];
    }),
  );
  return { head: ['Measure', 'System', ...shown.map((key) => columns[key][0])], labels: 2, rows };
}

export function extraNames({ systems }: Comparison): string[] {
  return [...new Set(systems.flatMap(({ extras }) => extras.map(({ name }) => name)))];
}

function markOf(versus: Difference | null, higherIsBetter: boolean): SignificanceMark {
  if (!versus?.significant) return 'none';
  return versus.difference > 0 === higherIsBetter ? 'better' : 'worse';
}

/** Fewer than three decimals could not show which side of 0.05 a value lies on. */
function formatP(p: number, digits: number): string {
  const decimals = Math.max(3, digits);
  const least = `0.${'1'.padStart(decimals, '0')}`;
  return p < Number(least) ? `<${least}` : formatFixed(p, decimals);
}

function confidence(alpha: number): string {
  return `${Number((100 * (1 - alpha)).toPrecision(10))}%`;
}
