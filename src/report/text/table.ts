// Aligns text in columns for the terminal.
import { printable } from '../../base/phrases.ts';

/** Columns are two spaces apart. `align` has an l or an r for each column, and the default is left. */
export function textTable(cells: readonly (readonly string[])[], align = ''): string {
  const rows = cells.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const pad = (cell: string, i: number) => (align[i] === 'r' ? cell.padStart(widths[i]) : cell.padEnd(widths[i]));
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}
