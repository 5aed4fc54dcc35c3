// Writes a comparison of systems in any of the table formats.
import { printable } from '../../base/phrases.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { textTable } from '../text/table.ts';
import { formatComparisonCsv } from './csv.ts';
import { formatLatex } from './latex.ts';
import { formatMarkdown } from './markdown.ts';
import { type ComparisonTable, legend, tablesOf } from './tables.ts';

const RENDERERS = {
  text: formatText,
  markdown: formatMarkdown,
  csv: formatComparisonCsv,
  latex: formatLatex,
  json: (comparison) => `${JSON.stringify(comparison, null, 2)}\n`,
} satisfies Record<string, (comparison: Comparison) => string>;

export type ComparisonFormat = keyof typeof RENDERERS;
export const COMPARISON_FORMATS = Object.keys(RENDERERS) as ComparisonFormat[];

export function formatComparison(comparison: Comparison, format: ComparisonFormat = 'text'): string {
  return RENDERERS[format](comparison);
}

const MARKS = { better: ' +', worse: ' -', none: '  ' };

function formatText(comparison: Comparison): string {
  const { scope, marks } = legend(comparison);
  const note = printable(marks ? `${scope} + and - after a value: ${marks}` : scope);
  return [...tablesOf(comparison).map(table), note.replace(/(.{1,100})(?: |$)/g, '$1\n')].join('\n');
}

function table({ head, labels, rows }: ComparisonTable): string {
  const lines = [
    head.map((text, i) => text + (rows[0][i].mark ? MARKS.none : '')),
    ...rows.map((row) => row.map(({ text, mark }) => text + (mark ? MARKS[mark] : ''))),
  ];
  return textTable(lines, 'l'.repeat(labels).padEnd(head.length, 'r'));
}
