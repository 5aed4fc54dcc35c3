// The flags and the output of every command that compares systems.

import { printable } from '../base/phrases.ts';
import { DEFAULT_SEED, MAX_SEED } from '../base/random.ts';
import { CORRECTIONS, type Comparison } from '../evaluation/comparison/comparison.ts';
import { DEFAULT_TRIALS } from '../evaluation/significance/paired-test.ts';
import type { OptionSet } from '../notation/options.ts';
import { formatComparisonCsv } from '../report/tables/csv.ts';
import { formatLatex } from '../report/tables/latex.ts';
import { formatMarkdown } from '../report/tables/markdown.ts';
import { type ComparisonTable, legend, tablesOf } from '../report/tables/tables.ts';
import { textTable } from '../report/text/table.ts';
import { jsonText } from './flags.ts';

const RENDERERS = {
  text: formatText,
  markdown: formatMarkdown,
  csv: formatComparisonCsv,
  latex: formatLatex,
  json: jsonText,
} satisfies Record<string, (comparison: Comparison) => string>;

export type ComparisonFormat = keyof typeof RENDERERS;

export const measureOptions = {
  measure: { type: 'text', value: 'NAME', repeat: true, about: 'a measure (default: AP, nDCG@10 and P@10)' },
  level: { type: 'integer', value: 'GRADE', min: 0, default: 1, about: 'the lowest relevant grade' },
} as const satisfies OptionSet;

export const comparisonOptions = {
  ...measureOptions,
  test: { type: 'text', value: 'NAME', default: 't', about: 'the paired test: t, wilcoxon or randomisation' },
  correction: { type: 'text', value: 'NAME', choices: CORRECTIONS, default: 'holm', about: 'for testing several runs' },
  alpha: { type: 'number', value: 'P', default: 0.05, about: 'the significance level; intervals cover 1 - alpha' },
  seed: { type: 'integer', value: 'N', min: 0, max: MAX_SEED, default: DEFAULT_SEED, about: 'for resampling' },
  trials: { type: 'integer', value: 'N', min: 100, max: 10_000_000, default: DEFAULT_TRIALS, about: 'samples to draw' },
  unjudgedAt: { type: 'integer', value: 'RANK', min: 1, default: 10, about: 'how deep the unjudged share looks' },
  format: {
    type: 'text',
    value: 'NAME',
    choices: Object.keys(RENDERERS) as ComparisonFormat[],
    about: "the table's format (default: from the extension of -o, else text)",
  },
} as const satisfies OptionSet;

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
