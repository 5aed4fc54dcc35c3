// Writes a comparison of systems as Markdown tables.
import { printable } from '../../base/phrases.ts';
import type { TableLayout } from './layout.ts';
import type { ComparisonTable, TableCell, TableSet } from './tables.ts';

const MARKS = { better: ' ▲', worse: ' ▼', none: '' };

export function formatMarkdown({ main, differences, scope, marks, intervals }: TableSet, { caption }: TableLayout) {
  const note = [scope, marks && `▲ and ▼: ${marks}`, intervals].filter(Boolean).join(' ');
  const tables = (differences ? [main, differences] : [main]).map(table);
  return [...(caption ? [`${escapeMarkdown(caption)}\n`] : []), ...tables, `${escapeMarkdown(note)}\n`].join('\n');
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
