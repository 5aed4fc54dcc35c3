// Writes a comparison of systems as CSV.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { Overview } from '../../evaluation/comparison/overview.ts';
import { csvCell } from '../../formats/csv-cell.ts';
import { MEAN_COLUMN } from './layout.ts';
import { extraNames } from './tables.ts';

type Value = string | number | boolean;

const VERSUS = ['difference', 'low', 'high', 'won', 'lost', 'tied', 'p', 'adjusted_p', 'significant'];

/** A row for each system and measure, unrounded. The baseline's cells for a difference are empty. */
export function formatComparisonCsv(comparison: Comparison): string {
  return csvText(rowsOf(comparison));
}

/** Each collection's rows with its name in front, and then the means, under the name "mean". */
export function formatOverviewCsv({ collections, systems }: Overview): string {
  const [head] = rowsOf(Object.values(collections)[0]);
  const rows = Object.entries(collections).flatMap(([name, comparison]) =>
    rowsOf(comparison)
      .slice(1)
      .map((row) => [name, ...row]),
  );
  const means = systems.flatMap(({ name, scores }) =>
    scores.map(({ measure, mean }) => [MEAN_COLUMN, ...head.map((_, i) => [name, measure, mean][i] ?? '')]),
  );
  return csvText([['collection', ...head], ...rows, ...means]);
}

function rowsOf(comparison: Comparison): Value[][] {
  const columns = extraNames(comparison);
  const head = ['system', 'measure', 'mean', ...VERSUS, 'unjudged', 'topics', 'depth', ...columns];
  const rows = comparison.systems.flatMap(({ name, scores, unjudged, answered, depth, extras }) =>
    scores.map(({ measure, mean, versus: v }) => [
      name,
      measure,
      mean,
      ...(v
        ? [v.difference, ...v.interval, v.won, v.lost, v.tied, v.p, v.adjustedP, v.significant]
        : VERSUS.map(() => '')),
      unjudged,
      answered,
      depth,
      ...columns.map((column) => extras.find((extra) => extra.name === column)?.value ?? ''),
    ]),
  );
  return [head, ...rows];
}

function csvText(rows: readonly Value[][]): string {
  const cell = (value: Value) => (typeof value === 'string' ? csvCell(value) : String(value));
  return rows.map((row) => `${row.map(cell).join(',')}\n`).join('');
}
