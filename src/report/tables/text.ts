// Writes tables of results for a terminal of 80 columns.
import { printable } from '../../base/phrases.ts';
import { textTable } from '../text/table.ts';
import type { TableLayout } from './layout.ts';
import { folded, inBlocks } from './narrow.ts';
import type { ComparisonTable, TableSet } from './tables.ts';

const WIDTH = 80;
const MARKS = { better: ' +', worse: ' -', none: '  ' };

export function formatText({ main, differences, scope, marks, intervals }: TableSet, { caption }: TableLayout): string {
  const note = [scope, marks && `+ and - after a value: ${marks}`, intervals].filter(Boolean).join(' ');
  const tables = (differences ? [main, differences] : [main]).flatMap((table) =>
    fits(table) ? [table] : inBlocks(folded(table), fits),
  );
  return [...(caption ? [wrapped(caption)] : []), ...tables.map(render), wrapped(note)].join('\n');
}

function fits(table: ComparisonTable): boolean {
  return render(table)
    .split('\n')
    .every((line) => line.length <= WIDTH);
}

function render({ head, labels, rows }: ComparisonTable): string {
  const indent = rows[0].length === 1 ? '  ' : '';
  const lines = [
    head.map((text, i) => text + (rows[rows.length - 1][i].mark ? MARKS.none : '')),
    ...rows.map((row) =>
      row.map(({ text, mark }, i) => (i === 0 && row.length > 1 ? indent : '') + text + (mark ? MARKS[mark] : '')),
    ),
  ];
  return textTable(lines, 'l'.repeat(labels).padEnd(head.length, 'r'));
}

/** A line does not break inside "p < 0.05". */
function wrapped(text: string): string {
  return printable(text).replace(new RegExp(`(.{1,${WIDTH}}|\\S.*?)(?:(?<!<) (?!<)|$)`, 'g'), '$1\n');
}
