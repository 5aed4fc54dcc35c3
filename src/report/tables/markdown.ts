// Writes a comparison of systems as Markdown tables.
import { printable } from '../../base/phrases.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { type ComparisonTable, legend, type TableCell, tablesOf } from './tables.ts';

const MARKS = { better: ' ▲', worse: ' ▼', none: '' };

export function formatMarkdown(comparison: Comparison): string {
  const { scope, marks } = legend(comparison);
  const note = marks ? `${scope} ▲ and ▼: ${escapeMarkdown(marks)}` : scope;
  return [...tablesOf(comparison).map(table), `${note}\n`].join('\n');
}

function table({ head, labels, rows }: ComparisonTable): string {
  const rule = head.map((_, i) => (i < labels ? ':--' : '--:'));
  const lines = [head.map(escapeMarkdown), rule, ...rows.map((row) => row.map(cell))];
  return lines.map((line) => `| ${line.join(' | ')} |\n`).join('');
}

function cell({ text, best, mark = 'none' }: TableCell): string {
  return (best ? `**${escapeMarkdown(text)}**` : escapeMarkdown(text)) + MARKS[mark];
}

/** Also stops text from turning into maths or a link. Brackets need escaping only where a second pair follows. */
function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_|~$&]|<(?![ \d])|(?<=\])[([]|:(?=\/\/)|(?<=www)\./gi, '\\$&');
}
