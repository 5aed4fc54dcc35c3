// Writes a comparison of systems as CSV.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { csvCell } from '../../formats/csv-cell.ts';
import { extraNames } from './tables.ts';

const VERSUS = ['difference', 'low', 'high', 'won', 'lost', 'tied', 'p', 'adjusted_p', 'significant'];

/** A row for each system and measure, unrounded. The baseline's cells for a difference are empty. */
export function formatComparisonCsv(comparison: Comparison): string {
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
  const cell = (value: string | number | boolean) => (typeof value === 'string' ? csvCell(value) : String(value));
  return [head, ...rows].map((row) => `${row.map(cell).join(',')}\n`).join('');
}
