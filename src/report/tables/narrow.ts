// Two ways to make a table narrower without losing a cell, for a terminal or a paper's column.
import type { ComparisonTable, TableCell } from './tables.ts';

/** Turns the first of two columns of names into headings above its rows. A lone heading goes in the table's head. */
export function folded(table: ComparisonTable): ComparisonTable {
  const { head, labels, rows } = table;
  if (labels < 2) return table;
  const starts = (r: number) => r === 0 || rows[r][0].text !== rows[r - 1][0].text;
  if (rows.every((_, r) => r === 0 || !starts(r)))
    return { head: [rows[0][0].text, ...head.slice(2)], labels: 1, rows: rows.map((row) => row.slice(1)) };
  const grouped = rows.flatMap((row, r): TableCell[][] => (starts(r) ? [[row[0]], row.slice(1)] : [row.slice(1)]));
  return { head: head.slice(1), labels: 1, rows: grouped };
}

/** Deals the columns of numbers into as few tables as fit, as evenly as they can. Each table repeats the names. */
export function inBlocks(table: ComparisonTable, fits: (block: ComparisonTable) => boolean): ComparisonTable[] {
  const { head, labels, rows } = table;
  const count = head.length - labels;
  for (let blocks = 1; ; blocks++) {
    const size = Math.ceil(count / blocks);
    const parts = Array.from({ length: Math.ceil(count / size) }, (_, b) => {
      const keep = (_: unknown, i: number) => i < labels || Math.floor((i - labels) / size) === b;
      return { head: head.filter(keep), labels, rows: rows.map((row) => row.filter(keep)) };
    });
    if (parts.every(fits)) return parts;
    // Where the names alone are too wide, more blocks would not help.
    if (size === 1) return [table];
  }
}
