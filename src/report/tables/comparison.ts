// Writes a comparison of systems, on one collection or on several, in any of the table formats.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { Overview } from '../../evaluation/comparison/overview.ts';
import { formatComparisonCsv, formatOverviewCsv } from './csv.ts';
import { formatLatex } from './latex.ts';
import type { TableLayout } from './layout.ts';
import { formatMarkdown } from './markdown.ts';
import { overviewTables } from './overview.ts';
import { tablesOf, withFewerColumns } from './tables.ts';
import { formatText } from './text.ts';

export const COMPARISON_FORMATS = ['text', 'markdown', 'csv', 'latex', 'json'] as const;

export type ComparisonFormat = (typeof COMPARISON_FORMATS)[number];

const RENDERERS = { text: formatText, markdown: formatMarkdown, latex: formatLatex };

/** CSV and JSON are for programs. They hold every value unrounded, whatever the layout. */
export function formatComparison(
  compared: Comparison | Overview,
  format: ComparisonFormat = 'text',
  layout: TableLayout = {},
): string {
  if (format === 'json') return `${JSON.stringify(compared, null, 2)}\n`;
  if (format === 'csv') return 'collections' in compared ? formatOverviewCsv(compared) : formatComparisonCsv(compared);
  const tables =
    'collections' in compared
      ? overviewTables(compared, layout)
      : tablesOf(compared, format === 'latex' ? withFewerColumns(compared, layout) : layout);
  return RENDERERS[format](tables, layout);
}
